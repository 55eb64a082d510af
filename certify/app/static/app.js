// The pages work without this file. It sends a file as soon as it is chosen, and follows a job's progress.
"use strict";

function accept(input) {
  const most = Number(input.dataset.mostBytes);
  const isTooLarge = input.files.length > 0 && input.files[0].size > most;
  input.setCustomValidity(isTooLarge ? `A file may have at most ${most / 2 ** 20} MiB.` : "");
  if (input.reportValidity() && input.files.length && "sendsFiles" in input.form.dataset) input.form.requestSubmit();
}

for (const input of document.querySelectorAll(".upload input[type=file]")) {
  const area = input.closest(".upload");
  input.addEventListener("change", () => accept(input));
  area.addEventListener("dragover", (event) => event.preventDefault());
  area.addEventListener("drop", (event) => {
    event.preventDefault();
    if (input.matches(":disabled") || !event.dataTransfer.files.length) return;
    input.files = event.dataTransfer.files;
    accept(input);
  });
}

// Filling in a source of the seed chooses it.
for (const radio of document.querySelectorAll(".card input[type=radio]")) {
  radio.closest(".card").addEventListener("input", () => (radio.checked = true));
}

async function follow(address) {
  try {
    const job = await (await fetch(address)).json();
    if (!job.stage) return location.replace(location.pathname);
    for (const [id, value] of Object.entries(job)) {
      const element = document.getElementById(id);
      if (element.textContent !== String(value)) element.textContent = value;
    }
    setTimeout(follow, job.seconds < 3 ? 150 : 700, address);
  } catch {
    document.getElementById("stage").textContent = "fairlot app has ended. Start it again, and open its new address.";
  }
}

const job = document.getElementById("job");
if (job) follow(job.dataset.address);
