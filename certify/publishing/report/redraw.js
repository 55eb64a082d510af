
// Redoes the draw as docs/draw.md specifies it. This follows page.js, and uses its `data`.

async function sha256(bytes) {
  const digest = new Uint8Array(await crypto.subtle.digest("SHA-256", bytes));
  return Array.from(digest, (byte) => byte.toString(16).padStart(2, "0")).join("");
}

// JSON.parse would round a number, so each is put in quotes first.
function parseExactly(text) {
  const stringOrNumber = /"[^"\\]*(?:\\.[^"\\]*)*"|-?[0-9][0-9.eE+-]*/g;
  return JSON.parse(text.replace(stringOrNumber, (token) => (token[0] === '"' ? token : `"${token}"`)));
}

// Returns the numerator and denominator of an integer, a fraction or a decimal.
function fraction(text) {
  if (text.includes("/")) return text.split("/").map(BigInt);
  const [, whole, decimals = "", exponent = "0"] = text.match(/^([+-]?[0-9]*)(?:\.([0-9]*))?(?:[eE](.+))?$/);
  const [digits, power] = [BigInt(whole + decimals), BigInt(exponent) - BigInt(decimals.length)];
  return power < 0n ? [digits, 10n ** -power] : [digits * 10n ** power, 1n];
}

function gcd(a, b) {
  while (b) [a, b] = [b, a % b];
  return a;
}

// Returns the least common denominator of the probabilities, and the number of tickets that each holds.
function ticketsOf(probabilities) {
  const common = probabilities.reduce((scale, [, below]) => (scale / gcd(scale, below)) * below, 1n);
  const weights = probabilities.map(([above, below]) => above * (common / below));
  const excess = weights.reduce((divisor, weight) => gcd(weight, divisor), common);
  return [common / excess, weights.map((weight) => weight / excess)];
}

async function ticketBelow(tickets, digest, seed) {
  const bits = tickets > 1n ? (tickets - 1n).toString(2).length : 0;
  for (let block = 0; ; ) {
    let digits = "0x0";
    for (let k = 0; k < bits; k += 256) {
      digits += await sha256(new TextEncoder().encode(`fairlot-draw/1:${digest}:${block++}:${seed}`));
    }
    const ticket = BigInt(digits) % (1n << BigInt(bits));
    if (ticket < tickets) return ticket;
  }
}

// Returns the position of the entry drawn, from 1, and a Map from agents to their items.
async function redraw(text, digest, seed) {
  const entries = parseExactly(text).lottery;
  const [tickets, weights] = ticketsOf(entries.map((entry) => fraction(entry.probability)));
  let left = await ticketBelow(tickets, digest, seed);
  const bundles = new Map();
  for (const [k, entry] of entries.entries()) {
    for (const [who, items] of Object.entries(entry.changes)) bundles.set(who, items);
    left -= weights[k];
    if (left < 0n) return [k + 1, bundles];
  }
}

// Returns the class and the text of the answer.
async function verdictOn(file) {
  if (!crypto.subtle) return ["undecided", "This browser cannot do it here. Save the page, and open the saved file."];
  const bytes = await file.arrayBuffer();
  const digest = await sha256(bytes);
  if (digest !== data.draw.sha256) return ["no", `This file is not the certificate: its SHA-256 is ${digest}.`];
  const [entry, bundles] = await redraw(new TextDecoder().decode(bytes), digest, data.draw.seed);
  const spelt = (items) => JSON.stringify([...items].sort());
  const stated = new Map(data.draw.agents.map(([who, items]) => [who, items]));
  const everyone = new Set([...stated.keys(), ...bundles.keys()]);
  const wrong = [...everyone].filter((who) => spelt(stated.get(who) ?? []) !== spelt(bundles.get(who) ?? []));
  if (wrong.length) return ["no", `Your browser drew entry ${entry}. Results that differ from this page: ${wrong.length}.`];
  return ["yes", `Confirmed: the file has the hash above, and your browser drew entry ${entry} with the same results.`];
}

document.getElementById("certificate").onchange = async ({ target }) => {
  const [answer, file] = [document.getElementById("redone"), target.files[0]];
  Object.assign(answer, { className: "", textContent: "" });
  if (!file) return;
  const failed = (error) => ["undecided", `The draw could not be redone: ${error.message}`];
  const [className, textContent] = await verdictOn(file).catch(failed);
  if (file === target.files[0]) Object.assign(answer, { className, textContent });
};
