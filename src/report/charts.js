// Draws the four charts. Each function takes an SVG element, the traces and the span of frequency to show.
// A trace has a `set` (its frequencies and error estimates), arrays `re` and `im`, and a style.
"use strict";

const LOWEST_DB = -120;
const WEAKEST_FOR_DELAY = 1e-3; // of a trace's largest value: a null's spike does not set the scale
const SVG = document.getElementById("smith").namespaceURI;

function draw(parent, name, attributes, text) {
  const element = parent.appendChild(document.createElementNS(SVG, name));
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
  if (text !== undefined) element.textContent = text;
  return element;
}

const signed = (text) => String(text).replace(/^-(?=[0.]*$)/, "").replace("-", "−");
const tidy = (value) => signed(Number(value.toPrecision(10)));
const decibels = (magnitude) => 20 * Math.log10(Math.max(magnitude, 1e-15));
const magnitude = ({ re, im }, i) => Math.hypot(re[i], Number.isNaN(im[i]) ? 0 : im[i]);
const degrees = ({ re, im }, i) => (Math.atan2(im[i], re[i]) * 180) / Math.PI;
const hertzUnit = (frequency) => (frequency >= 1e9 ? [1e9, "GHz"] : [1e6, "MHz"]);

function nanoseconds({ re, im, set }, i) {
  const before = Math.max(i - 1, 0);
  const after = Math.min(i + 1, re.length - 1);
  const turn = (a, b) => Math.atan2(im[b] * re[a] - re[b] * im[a], re[b] * re[a] + im[b] * im[a]);
  return (-1e9 * (turn(before, i) + turn(i, after))) / (2 * Math.PI * (set.frequency[after] - set.frequency[before]));
}

// The index of the point nearest to a frequency.
function nearestPoint(set, frequency) {
  let [low, high] = [0, set.points - 1];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (set.frequency[middle] < frequency) low = middle;
    else high = middle;
  }
  return frequency - set.frequency[low] < set.frequency[high] - frequency ? low : high;
}

// The points within the span, and `beyond` more at each end.
function pointsWithin(set, [low, high], beyond = 0) {
  const points = [];
  const at = (i) => set.frequency[Math.max(0, Math.min(i, set.points - 1))];
  for (let i = 0; i < set.points; i++) if (at(i + beyond) >= low && at(i - beyond) <= high) points.push(i);
  return points;
}

function roundStep(least) {
  const decade = 10 ** Math.floor(Math.log10(least));
  return decade * [1, 2, 5, 10].find((lead) => lead * decade >= least * (1 - 1e-9));
}

function ticks(low, high, step) {
  const first = Math.ceil(low / step - 1e-6);
  return Array.from({ length: Math.floor(high / step + 1e-6) - first + 1 }, (_, i) => (first + i) * step);
}

function roundedRange(values, divisions, floor = -Infinity) {
  const finite = values.filter(Number.isFinite);
  const most = finite.reduce((a, b) => Math.max(a, b), finite[0] ?? 0);
  const least = Math.max(finite.reduce((a, b) => Math.min(a, b), most), Math.min(floor, most - 10));
  const step = roundStep(Math.max((most - least) / divisions, 1e-3 * Math.abs(most) + 1e-5));
  const low = step * Math.floor(least / step + 1e-3);
  return { low, high: Math.max(step * Math.ceil(most / step - 1e-3), low + step), step };
}

// Those of the traces that suit a chart; all of them if none does.
function preferring(traces, suits) {
  return traces.some(suits) ? traces.filter(suits) : traces;
}

// Splits points into runs that may be joined by a line.
function runs(points, value, largestJump = Infinity) {
  const result = [];
  let before = NaN;
  for (const i of points) {
    const here = value(i);
    if (Number.isFinite(here)) {
      if (!(Math.abs(here - before) <= largestJump)) result.push([]);
      result.at(-1).push(i);
    }
    before = here;
  }
  return result;
}

const pair = ([x, y]) => `${x.toFixed(1)} ${y.toFixed(1)}`;

function drawTrace(parent, trace, pieces, place) {
  const { dots } = trace.set;
  const piece = (run) => run.map((i, k) => (dots ? `M${pair(place(i))}h0` : (k ? " " : "M") + pair(place(i)))).join("");
  draw(parent, "path", {
    class: dots ? "trace dots" : "trace",
    "data-name": trace.name,
    stroke: trace.colour,
    "stroke-dasharray": dots ? "none" : trace.dashes,
    d: pieces.map(piece).join(""),
  });
}

function clear(svg) {
  const { width, height } = svg.getBoundingClientRect();
  svg.replaceChildren();
  svg.setAttribute("viewBox", `0 0 ${width} ${height}`);
  return [width, height];
}

function drawAxes(svg, span, range) {
  const [width, height] = clear(svg);
  const [left, right, top, bottom] = [48, width - 14, 8, height - 40];
  const x = (frequency) => left + ((right - left) * (frequency - span[0])) / (span[1] - span[0]);
  const y = (value) => bottom - (bottom - top) * Math.max(-1, Math.min(2, (value - range.low) / (range.high - range.low)));
  const [unit, unitName] = hertzUnit(span[1]);
  for (const tick of ticks(...span, roundStep((span[1] - span[0]) / Math.max(2, (right - left) / 64)))) {
    draw(svg, "path", { class: "grid", d: `M${x(tick)} ${top}V${bottom}` });
    draw(svg, "text", { x: x(tick), y: bottom + 17, "text-anchor": "middle" }, tidy(tick / unit));
  }
  for (const tick of ticks(range.low, range.high, range.step)) {
    draw(svg, "path", { class: "grid", d: `M${left} ${y(tick)}H${right}` });
    draw(svg, "text", { x: left - 7, y: y(tick) + 4, "text-anchor": "end" }, tidy(tick));
  }
  draw(svg, "path", { class: "frame", d: `M${left} ${top}H${right}V${bottom}H${left}z` });
  draw(svg, "text", { x: (left + right) / 2, y: height - 4, "text-anchor": "middle" }, `Frequency (${unitName})`);
  const clip = draw(svg, "clipPath", { id: `${svg.id}-area` });
  draw(clip, "path", { d: `M${left - 3} ${top - 3}H${right + 3}V${bottom + 1}H${left - 3}z` });
  const area = draw(svg, "g", { "clip-path": `url(#${clip.id})` });
  const frequencyAt = (px) => span[0] + (span[1] - span[0]) * Math.max(0, Math.min(1, (px - left) / (right - left)));
  return { area, x, y, top, bottom, frequencyAt };
}

// `bounds` gives the lower and upper edge of the error band at a point.
function drawAgainstFrequency(svg, traces, span, { range, value, bounds, largestJump }) {
  const axes = drawAxes(svg, span, range);
  const place = (trace, i, level = value(trace, i)) => [axes.x(trace.set.frequency[i]), axes.y(level)];
  const bands = draw(axes.area, "g", {});
  for (const trace of traces) {
    const pieces = runs(pointsWithin(trace.set, span, 1), (i) => value(trace, i), largestJump);
    if (bounds && trace.banded) {
      const edge = (run, side) => run.map((i) => pair(place(trace, i, bounds(trace, i)[side])));
      const outline = (run) => `M${[...edge(run, 0), ...edge(run, 1).reverse()].join(" ")}z`;
      draw(bands, "path", { class: "band", fill: trace.colour, d: pieces.map(outline).join("") });
    }
    drawTrace(axes.area, trace, pieces, (i) => place(trace, i));
  }
  return { ...axes, svg, traces, place, cursor: draw(axes.area, "g", { class: "cursor" }) };
}

function drawMagnitude(svg, traces, span) {
  const value = (trace, i) => decibels(magnitude(trace, i));
  const values = traces.flatMap((trace) => pointsWithin(trace.set, span).map((i) => value(trace, i)));
  const bounds = (trace, i) => [-1, 1].map((sign) => decibels(magnitude(trace, i) + sign * trace.set.error[i]));
  return drawAgainstFrequency(svg, traces, span, { range: roundedRange(values, 10, LOWEST_DB), value, bounds });
}

function drawPhase(svg, traces, span) {
  const spread = (trace, i) => (Math.asin(Math.min(1, trace.set.error[i] / (magnitude(trace, i) + 1e-30))) * 180) / Math.PI;
  const bounds = (trace, i) => [-1, 1].map((sign) => degrees(trace, i) + sign * spread(trace, i));
  const range = { low: -180, high: 180, step: 90 };
  return drawAgainstFrequency(svg, traces, span, { range, value: degrees, bounds, largestJump: 180 });
}

function drawDelay(svg, allTraces, span) {
  const traces = preferring(allTraces, (trace) => !trace.reflection);
  const values = traces.flatMap((trace) => {
    const points = pointsWithin(trace.set, span);
    const weakest = WEAKEST_FOR_DELAY * points.reduce((most, i) => Math.max(most, magnitude(trace, i) || 0), 0);
    return points.filter((i) => magnitude(trace, i) >= weakest).map((i) => nanoseconds(trace, i));
  });
  return drawAgainstFrequency(svg, traces, span, { range: roundedRange(values, 6), value: nanoseconds });
}

function drawSmithGrid(svg, at, radius) {
  const [right, middle] = at(1, 0);
  for (const mark of [0.2, 0.5, 1, 2, 5]) {
    const r = radius / (1 + mark);
    draw(svg, "circle", { class: "grid", cx: right - r, cy: middle, r });
    draw(svg, "text", { x: right - 2 * r + 2, y: middle + 11 }, mark);
    for (const x of [mark, -mark]) {
      const rim = [(x * x - 1) / (x * x + 1), (2 * x) / (x * x + 1)];
      const arc = `A${radius / mark} ${radius / mark} 0 0 ${x > 0 ? 1 : 0} ${pair(at(...rim))}`;
      draw(svg, "path", { class: "grid", d: `M${right} ${middle}${arc}` });
      const [left, top] = at(1.12 * rim[0], 1.08 * rim[1]);
      draw(svg, "text", { x: left, y: top + 3, "text-anchor": "middle" }, `${x < 0 ? "−" : ""}j${mark}`);
    }
  }
  draw(svg, "path", { class: "grid", d: `M${pair(at(-1, 0))}H${right}` });
  draw(svg, "circle", { class: "frame", cx: right - radius, cy: middle, r: radius });
}

function drawSmith(svg, allTraces, span) {
  const traces = preferring(allTraces, (trace) => trace.reflection);
  const [width, height] = clear(svg);
  const radius = Math.max(10, Math.min(width, height) / 2 - 18);
  const at = (re, im) => [width / 2 + radius * re, height / 2 - radius * im];
  const place = (trace, i) => at(trace.re[i], trace.im[i]);
  drawSmithGrid(svg, at, radius);
  for (const trace of traces) {
    const pieces = runs(pointsWithin(trace.set, span), (i) => trace.re[i] + trace.im[i]);
    if (trace.banded) {
      const disc = (i, r) => `M${pair(place(trace, i))}m${-r} 0a${r} ${r} 0 0 0 ${2 * r} 0a${r} ${r} 0 0 0 ${-2 * r} 0`;
      const discs = pieces.flat().map((i) => disc(i, Number((radius * trace.set.error[i]).toFixed(1))));
      draw(svg, "path", { class: "band", fill: trace.colour, d: discs.join("") });
    }
    drawTrace(svg, trace, pieces, (i) => place(trace, i));
  }

  // The frequency of the point nearest to the pointer.
  function frequencyAt(x, y) {
    let [frequency, least] = [span[0], Infinity];
    for (const trace of traces)
      for (const i of pointsWithin(trace.set, span)) {
        const [px, py] = place(trace, i);
        const distance = Math.hypot(px - x, py - y);
        if (distance < least) [frequency, least] = [trace.set.frequency[i], distance];
      }
    return frequency;
  }
  return { svg, traces, place, frequencyAt, cursor: draw(svg, "g", { class: "cursor" }) };
}
