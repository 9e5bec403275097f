// Reads the report's data, and lets the reader choose traces, zoom and read values. charts.js draws.

const LARGEST_LABELLED_MATRIX = 6;
const MOST_READOUT_ROWS = 20;

const { ports, family, colours, dashes, sets, shown } = JSON.parse(document.getElementById("description").textContent);
const readout = document.getElementById("readout");
const drawers = { magnitude: drawMagnitude, phase: drawPhase, delay: drawDelay, smith: drawSmith };

const slots = new Map(shown.map((entry, slot) => [entry, slot])); // the entries shown, and the style that each has
const hiddenSets = new Set();
let showBands = !family;
let zoom = null;
let dragStart = null;
const charts = {};

document.querySelectorAll(".numbers").forEach((element, index) => {
  const text = atob(element.textContent);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  const set = sets[index];
  set.frequency = new Float64Array(bytes.buffer, 0, set.points);
  set.error = new Float32Array(bytes.buffer, 8 * set.points, set.points);
  set.s = new Float32Array(bytes.buffer, 12 * set.points);
  set.estimated = set.error.every(Number.isFinite);
});

function entryName(entry) {
  const [to, from] = [Math.floor(entry / ports) + 1, (entry % ports) + 1];
  return `S${to}${to > 9 || from > 9 ? "," : ""}${from}`;
}

const entryColour = (entry) => (family ? "#44505c" : colours[slots.get(entry) % colours.length]);
const entryDashes = (entry) => (family ? dashes[slots.get(entry) % dashes.length] : dashes[0]);

function makeTrace(set, entry) {
  const part = (offset) => Float64Array.from(set.frequency, (_, i) => set.s[2 * (i * ports * ports + entry) + offset]);
  return {
    set,
    name: entryName(entry),
    reflection: entry % (ports + 1) === 0,
    re: part(0),
    im: part(1),
    colour: family ? set.colour : entryColour(entry),
    dashes: set.overlay ? dashes[1] : entryDashes(entry),
    banded: showBands && set.estimated,
  };
}

function wholeSpan() {
  const low = Math.min(...sets.map((set) => set.frequency[0]));
  const high = Math.max(...sets.map((set) => set.frequency.at(-1)));
  return high - low > 1e-9 * high ? [low, high] : [0.99 * low, 1.01 * high + 1];
}

const shownEntries = () => [...slots.keys()].sort((a, b) => (a % ports) - (b % ports) || a - b);

function drawCharts() {
  const visible = sets.filter((set) => !hiddenSets.has(set));
  const traces = shownEntries().flatMap((entry) => visible.map((set) => makeTrace(set, entry)));
  for (const [id, drawer] of Object.entries(drawers))
    charts[id] = drawer(document.getElementById(id), traces, zoom ?? wholeSpan());
}

function add(parent, name, properties = {}) {
  return parent.appendChild(Object.assign(document.createElement(name), properties));
}

function addSwatch(parent, { colour, dashes: pattern, dots }) {
  const svg = draw(parent, "svg", { class: "swatch", viewBox: "0 0 22 10" });
  if (dots) draw(svg, "circle", { cx: 11, cy: 5, r: 3, fill: colour });
  else draw(svg, "path", { d: "M0 5H22", stroke: colour, "stroke-width": 2.5, "stroke-dasharray": pattern });
}

function addButton(parent, name, pressed, action) {
  const button = add(parent, "button", { title: name });
  if (pressed !== null) button.setAttribute("aria-pressed", pressed);
  button.onclick = () => {
    action();
    refresh();
    [...controls.querySelectorAll("button")].find((fresh) => fresh.title === name)?.focus();
  };
  return button;
}

function toggleEntry(entry) {
  if (slots.delete(entry)) return;
  const taken = new Set(slots.values());
  let slot = 0;
  while (taken.has(slot)) slot++;
  slots.set(entry, slot);
}

function addMatrix() {
  const large = ports > LARGEST_LABELLED_MATRIX;
  const matrix = add(controls, "div", { className: large ? "matrix large" : "matrix" });
  matrix.style.gridTemplateColumns = large ? `repeat(${ports + 1}, minmax(14px, 1fr))` : `repeat(${ports}, minmax(0, 70px))`;
  for (let from = 0; large && from <= ports; from++) add(matrix, "span", { textContent: from || "" });
  for (let entry = 0; entry < ports * ports; entry++) {
    if (large && entry % ports === 0) add(matrix, "span", { textContent: entry / ports + 1 });
    const button = addButton(matrix, entryName(entry), slots.has(entry), () => toggleEntry(entry));
    if (!large) button.textContent = entryName(entry);
    if (slots.has(entry)) button.style.setProperty("--colour", entryColour(entry));
  }
}

function addKey(parent, name, pressed, action, swatch) {
  const button = addButton(parent, name, pressed, action);
  if (swatch) addSwatch(button, swatch);
  button.append(name);
}

function addKeys() {
  const group = () => add(controls, "div", { className: "keys" });
  const [entries, curves, others] = [group(), group(), group()];
  for (const entry of family || ports > LARGEST_LABELLED_MATRIX ? shownEntries() : [])
    addKey(entries, entryName(entry), true, () => toggleEntry(entry), { colour: entryColour(entry), dashes: entryDashes(entry) });
  for (const set of sets.length > 1 ? sets : []) {
    const swatch = { colour: family ? set.colour : "#44505c", dashes: dashes[Number(set.overlay)], dots: set.dots };
    addKey(curves, set.label, !hiddenSets.has(set), () => hiddenSets.delete(set) || hiddenSets.add(set), swatch);
  }
  if (sets.some((set) => set.estimated)) addKey(others, "error band", showBands, () => (showBands = !showBands));
  if (zoom) addKey(others, "whole band", null, () => (zoom = null));
  add(controls, "p", { textContent: "Point at a plot to read values. Drag across it to zoom; double-click to go back." });
}

const controls = add(document.getElementById("traces"), "div");

function refresh() {
  controls.replaceChildren();
  addMatrix();
  addKeys();
  drawCharts();
}

// The impedance over the reference, (1 + S) / (1 − S).
function impedanceText({ re, im }, i) {
  const denominator = (1 - re[i]) ** 2 + im[i] ** 2;
  const [r, x] = [(1 - re[i] ** 2 - im[i] ** 2) / denominator, (2 * im[i]) / denominator];
  return Number.isFinite(r + x) ? `z = ${signed(r.toFixed(3))} ${x < 0 ? "−" : "+"} j${Math.abs(x).toFixed(3)}` : "";
}

function addReadoutRow(table, chart, trace, i) {
  const figure = (value, digits, unit) => (Number.isFinite(value) ? signed(value.toFixed(digits)) + unit : "–");
  const row = add(table, "tr");
  const name = add(row, "td");
  addSwatch(name, { ...trace, dots: trace.set.dots });
  name.append(sets.length > 1 ? `${trace.name}, ${trace.set.label}` : trace.name);
  const cells = [figure(decibels(magnitude(trace, i)), 2, " dB"), figure(degrees(trace, i), 1, "°")];
  if (chart === charts.delay) cells.push(figure(nanoseconds(trace, i), 3, " ns"));
  if (chart === charts.smith && trace.reflection) cells.push(impedanceText(trace, i));
  for (const textContent of cells) add(row, "td", { textContent });
}

function showReadout(chart, frequency, event) {
  const [unit, unitName] = hertzUnit(frequency);
  readout.replaceChildren();
  add(readout, "b", { textContent: `${Number((frequency / unit).toPrecision(8))} ${unitName}` });
  const estimates = chart.traces.map(({ set }) => set.error[nearestPoint(set, frequency)]).filter(Number.isFinite);
  if (estimates.length) add(readout, "small", { textContent: ` error estimate ${Math.max(...estimates).toPrecision(2)}` });
  const table = add(readout, "table");
  for (const trace of chart.traces.slice(0, MOST_READOUT_ROWS))
    addReadoutRow(table, chart, trace, nearestPoint(trace.set, frequency));
  const more = chart.traces.length - MOST_READOUT_ROWS;
  if (more > 0) add(readout, "small", { textContent: `and ${more} more` });
  readout.hidden = false;
  const { offsetWidth: width, offsetHeight: height } = readout;
  const fitsRight = event.clientX + 36 + width < innerWidth;
  readout.style.left = `${Math.max(0, fitsRight ? event.clientX + 18 : event.clientX - 18 - width)}px`;
  readout.style.top = `${Math.max(0, Math.min(event.clientY + 18, innerHeight - height - 8))}px`;
}

function drawCursor(chart, frequency) {
  chart.cursor.replaceChildren();
  if (chart.x) draw(chart.cursor, "path", { d: `M${chart.x(frequency)} ${chart.top}V${chart.bottom}` });
  if (chart.x && dragStart !== null) {
    const [a, b] = [chart.x(dragStart), chart.x(frequency)];
    draw(chart.cursor, "rect", { x: Math.min(a, b), y: chart.top, width: Math.abs(b - a), height: chart.bottom - chart.top });
  }
  for (const trace of chart.traces) {
    const [cx, cy] = chart.place(trace, nearestPoint(trace.set, frequency));
    if (Number.isFinite(cx + cy)) draw(chart.cursor, "circle", { cx, cy, r: 4, fill: trace.colour });
  }
}

// The frequency of the data's point under the pointer.
function pointedFrequency(chart, event) {
  const { left, top } = chart.svg.getBoundingClientRect();
  const set = chart.traces[0]?.set ?? sets[0];
  return set.frequency[nearestPoint(set, chart.frequencyAt(event.clientX - left, event.clientY - top))];
}

function setZoom(span) {
  zoom = span;
  refresh();
}

function listen(id) {
  const svg = document.getElementById(id);
  svg.onpointermove = (event) => {
    const frequency = pointedFrequency(charts[id], event);
    for (const chart of Object.values(charts)) drawCursor(chart, frequency);
    showReadout(charts[id], frequency, event);
  };
  svg.onpointerleave = () => {
    dragStart = null;
    readout.hidden = true;
    for (const chart of Object.values(charts)) chart.cursor.replaceChildren();
  };
  svg.onpointerdown = (event) => (dragStart = charts[id].x ? pointedFrequency(charts[id], event) : null);
  svg.onpointerup = (event) => {
    const ends = [dragStart, pointedFrequency(charts[id], event)];
    dragStart = null;
    if (ends[0] !== null && Math.abs(charts[id].x(ends[1]) - charts[id].x(ends[0])) > 6) setZoom(ends.sort((a, b) => a - b));
  };
  svg.ondblclick = () => setZoom(null);
}

refresh();
Object.keys(drawers).forEach(listen);
addEventListener("resize", drawCharts);
