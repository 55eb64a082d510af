"use strict";

const data = JSON.parse(document.getElementById("data").textContent);
const people = data.people.map(([name, lines, total, others], position) => ({
  name,
  position,
  key: searchKey(name),
  lines: lines.map(([item, rank, shade, percent, fraction]) => ({ item, rank, shade, percent, fraction })),
  total,
  others,
}));
const [field, matches, card, map, readout] = ["who", "matches", "person", "map", "readout"].map((id) =>
  document.getElementById(id),
);

// Strings become text nodes, never markup.
function tag(kind, ...content) {
  const element = document.createElement(kind);
  for (const part of content.flat()) element.append(part);
  return element;
}

function note(text) {
  return Object.assign(tag("p", text), { className: "note" });
}

function searchKey(text) {
  return text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase().trim();
}

function resultOf(person) {
  if (!data.draw) return [];
  const [, , items, reason] = data.draw.agents[person.position];
  const listed = items.flatMap((item, k) => [k ? ", " : "", tag("bdi", item)]);
  const result = Object.assign(tag("p", "Result: ", items.length ? listed : "nothing"), { id: "result" });
  return reason ? [result, Object.assign(tag("p", reason), { id: "reason" })] : [result];
}

function showPerson(person) {
  const row = (kind, cells) => tag("tr", cells.map((cell) => tag(kind, cell)));
  const rows = person.lines.map(({ item, rank, percent, fraction }) =>
    row("td", [rank || "not listed", tag("bdi", data.items[item]), percent, fraction]),
  );
  const others = person.others ? ` Other items listed, all with no chance: ${person.others}.` : "";
  card.replaceChildren(
    tag("h3", tag("bdi", person.name)),
    ...resultOf(person),
    tag("table", tag("thead", row("th", ["Rank", "Item", "Chance", "As a fraction"])), tag("tbody", rows)),
    note(`Items received, on average: ${person.total}.${others}`),
  );
}

function choose(person) {
  field.value = person.name;
  matches.replaceChildren();
  showPerson(person);
}

function search() {
  const MOST_MATCHES = 12;
  const key = searchKey(field.value);
  matches.replaceChildren();
  card.replaceChildren();
  if (!key) return;
  const found = people.filter((person) => person.key.includes(key));
  const alike = found.length > 1 ? found.filter((person) => person.key === key) : found;
  const meant = alike.length === 1 ? alike[0] : alike.find((person) => person.name === field.value);
  if (meant) showPerson(meant);
  if (!found.length) matches.append(note("No one has that name."));
  const others = [...new Set([...alike, ...found])].filter((person) => person !== meant);
  for (const person of others.slice(0, MOST_MATCHES)) {
    matches.append(Object.assign(tag("button", tag("bdi", person.name)), { onclick: () => choose(person) }));
  }
  if (others.length > MOST_MATCHES) matches.append(note(`${others.length - MOST_MATCHES} more match. Keep typing.`));
}

function byLikeliestItem() {
  const none = { item: data.items.length, shade: -1 };
  const likeliest = (person) =>
    person.lines.reduce((best, line) => (line.fraction !== "0" && line.shade > best.shade ? line : best), none);
  return people
    .map((person) => ({ person, ...likeliest(person) }))
    .sort((one, other) => one.item - other.item || other.shade - one.shade)
    .map(({ person }) => person);
}

// Lengths are in units of about one CSS pixel. The canvas has twice as many pixels, for print.
function drawMap() {
  const [WIDTH, MOST_HEIGHT, LEFT, LABEL, SMALLEST_CELL] = [860, 640, 110, 11, 2];
  const rows = byLikeliestItem();
  const pen = map.getContext("2d");
  const width = (WIDTH - LEFT - SMALLEST_CELL) / Math.max(data.items.length, 1);
  const height = Math.min(20, MOST_HEIGHT / Math.max(rows.length, 1));
  const upright = width >= 70;
  const top = upright ? 22 : 100;
  map.width = 2 * WIDTH;
  map.height = 2 * (top + height * rows.length + LABEL);
  pen.scale(2, 2);

  // A cell is never too small to see. Where cells overlap, the likelier one is on top.
  const cells = rows.flatMap((person, y) => person.lines.filter((l) => l.fraction !== "0").map((l) => ({ ...l, y })));
  cells.sort((one, other) => one.shade - other.shade);
  const darkest = cells.at(-1);
  document.getElementById("darkest").append(darkest?.percent ?? "100%");
  for (const { item, y, shade } of cells) {
    const mix = (from, to) => from + ((to - from) * shade) / (darkest.shade || 1);
    pen.fillStyle = `rgb(${mix(197, 23)} ${mix(211, 80)} ${mix(231, 158)})`;
    const size = [width, height].map((length) => Math.max(length + 0.5, SMALLEST_CELL));
    pen.fillRect(LEFT + item * width, top + y * height, ...size);
  }
  pen.strokeStyle = "#d9dee5";
  pen.strokeRect(LEFT - 0.5, top - 0.5, WIDTH - LEFT, height * rows.length + SMALLEST_CELL);

  pen.font = `${LABEL}px system-ui, sans-serif`;
  pen.fillStyle = "#566171";
  pen.textBaseline = "middle";
  const label = (text, room, x, y, align, angle) => {
    const letters = [...text].slice(0, 60);
    let shown = letters.join("");
    while (pen.measureText(shown).width > room && letters.pop()) shown = `${letters.join("")}…`;
    pen.save();
    pen.translate(x, y);
    pen.rotate(angle);
    pen.textAlign = align;
    pen.fillText(shown, 0, 0);
    pen.restore();
  };
  const step = (length) => (length >= LABEL ? 1 : Math.ceil((2 * LABEL) / length));
  for (let y = 0; y < rows.length; y += step(height)) {
    label(rows[y].name, LEFT - 8, LEFT - 6, top + (y + 0.5) * height, "right", 0);
  }
  for (let x = 0; x < data.items.length; x += step(width)) {
    const centre = LEFT + (x + 0.5) * width;
    if (upright) label(data.items[x], width - 6, centre, top / 2, "center", 0);
    else label(data.items[x], top - 8, centre, top - 6, "left", -Math.PI / 2);
  }
  if (step(height) > 1 || step(width) > 1) map.after(note("There is room to label only some rows or columns."));

  const cellAt = (event) => {
    const box = map.getBoundingClientRect();
    // A click has whole coordinates and a move need not, yet both must find the same row.
    const offsets = [Math.floor(event.clientX) - box.left, Math.floor(event.clientY) - box.top];
    const [x, y] = offsets.map((length) => (length * WIDTH) / box.width);
    return [rows[Math.floor((y - top) / height)], Math.floor((x - LEFT) / width)];
  };
  map.onpointermove = (event) => {
    const [person, item] = cellAt(event);
    if (!person || !(item in data.items)) return;
    const percent = person.lines.find((line) => line.item === item)?.percent ?? "0%";
    readout.replaceChildren(tag("bdi", person.name), " gets ", tag("bdi", data.items[item]), `: ${percent}`);
  };
  map.onclick = (event) => {
    const [person] = cellAt(event);
    if (!person) return;
    choose(person);
    field.scrollIntoView();
  };
}

field.oninput = search;
if (map) drawMap();
