import { clock, el, number, short, span } from "./format.js";

const HEIGHT = 180;
const FONT = "11px Inter, system-ui, sans-serif";
const WHOLE_STEPS = Array.from({ length: 15 }, (_, i) => [1, 2, 5].map((n) => n * 10 ** i)).flat();
const TIME_STEPS = [1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 21600, 43200]
  .concat(WHOLE_STEPS.map((days) => days * 86400));

// Functions, so that a redraw follows a change between light and dark.
const color = (name, alpha = "") => () =>
  getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim() + alpha;
const fromZero = (plot, min, max) => [0, Math.max(4, (max ?? 0) * 1.12)];

function axis(more) {
  const grid = { stroke: color("line"), width: 1 };
  return { stroke: color("muted"), font: FONT, ticks: { show: false }, grid, ...more };
}

function timeLabels(plot, splits) {
  const days = plot.scales.x.max - plot.scales.x.min > 86400;
  return splits.map((time) =>
    days ? new Date(time * 1000).toISOString().slice(5, 16).replace("T", " ") : clock(time));
}

/** Returns the function that gives the chart its data, or the words to show for want of any. */
function chart(id, series, { axes = [], x = {}, y = { range: fromZero }, steps = { incrs: WHOLE_STEPS } } = {}) {
  const box = document.getElementById(id);
  const tip = el("div", "tip");
  const empty = el("p", "empty");
  const showTip = ({ cursor: { idx }, data }) => {
    tip.hidden = idx == null;
    if (idx != null) {
      const values = series.flatMap(({ label }, i) => (label == null ? [] : `${number(data[i + 1][idx])} ${label}`));
      tip.textContent = [clock(data[0][idx]), ...values].join(" · ");
    }
  };
  const options = {
    width: 400,
    height: HEIGHT,
    padding: [8, axes.length ? 0 : 20, 0, 0],
    legend: { show: false },
    cursor: { y: false, drag: { x: false } },
    scales: { x: { time: false, ...x }, y, seconds: { range: fromZero } },
    axes: [
      axis({ size: 24, space: 80, incrs: TIME_STEPS, values: timeLabels, grid: { show: false } }),
      axis({ size: 46, values: (_, splits) => splits.map(short), ...steps }),
      ...axes,
    ],
    series: [{}, ...series.map((one) => ({ width: 2, points: { show: false }, ...one }))],
    hooks: { setCursor: [showTip] },
  };
  const plot = new uPlot(options, [[], ...series.map(() => [])], box);
  tip.hidden = true;
  box.append(tip, empty);
  new ResizeObserver(() => box.clientWidth && plot.setSize({ width: box.clientWidth, height: HEIGHT }))
    .observe(box);
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => plot.redraw());
  return (data, instead) => {
    plot.root.hidden = Boolean(instead);
    empty.hidden = !instead;
    empty.textContent = instead || "";
    if (!instead) plot.setData(data);
  };
}

export const drawRate = chart("rate", [
  { label: "stored", stroke: color("stored"), fill: color("stored", "1f") },
  { label: "arrived", stroke: color("arrived"), dash: [3, 4] },
]);

export const drawLag = chart("lag", [
  { label: "events", stroke: color("lag"), fill: color("lag", "1f") },
  { label: "seconds", stroke: color("seconds"), dash: [3, 4], scale: "seconds" },
], {
  axes: [axis({
    scale: "seconds", side: 1, size: 54, incrs: TIME_STEPS, grid: { show: false },
    values: (_, splits) => splits.map(span),
  })],
});

/** Leaves room for the outer halves of the first and the last bar. */
function aroundBars({ data: [ends] }, min, max) {
  const half = ends.length > 1 ? (max - min) / (ends.length - 1) / 2 : 1;
  return [min - half, max + half];
}

export const drawWindows = chart("windows", [
  { label: "counted", width: 0, stroke: color("count"), fill: color("count"), paths: uPlot.paths.bars({ size: [0.72, 40] }) },
], { x: { range: aroundBars } });

/** The classes of the lines' keys in the heading, and the colours that they have. */
export const KEY_COLORS = { stored: "stored", lag: "lag", count: "count", violet: "seconds", muted: "muted" };
const lines = Object.values(KEY_COLORS).map((name) => ({ stroke: color(name), points: { show: true, size: 4 } }));
const drawLines = chart("aggregates", lines, {
  y: {},
  steps: { size: 64, values: (_, splits) => splits.map((n) => (Math.abs(n) < 1e5 ? number(n) : short(n))) },
});

/** Takes a list of values for each key. */
export function drawAggregate(times, keys, values) {
  lines.forEach((line, i) => Object.assign(line, { label: keys[i] }));
  drawLines([times, ...lines.map((_, i) => values[i] ?? times.map(() => null))]);
}
