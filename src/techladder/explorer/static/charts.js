import {byId, element} from "./dom.js";

const drawn = new Map(); // by chart: its figure, its Vega view, and the form of spec that this was compiled from
const NARROW = matchMedia("(max-width: 640px)");
const AXIS = 62;
const LONGEST_TURN = 30; // ms of drawing before the page gets its turn
const OPTIONS = {renderer: "canvas", actions: false, logLevel: 1}; // errors only: Vega warns of bands that have not come yet

function makeFigure(chart, download) {
  const buttons = ["png", "svg", "csv"].map((kind) => element("button", {
    type: "button", ariaLabel: `${chart.title} as ${kind.toUpperCase()}`, onclick: () => download(kind, chart.name),
  }, kind.toUpperCase()));
  const caption = element("p");
  const holder = element("div", {className: "chart"});
  holder.dataset.chart = chart.name;
  const head = element("figcaption", {}, element("h3", {}, chart.title), ...buttons, caption);
  return {figure: element("figure", {className: chart.wide ? "wide" : "half"}, head, holder), caption, holder};
}

function fitted(chart, width) {
  const narrow = NARROW.matches; // reading a width here would lay the page out again for every chart
  const spec = filledSpec(chart, undefined, narrow ? width : Infinity);
  if (!narrow) {
    const panels = spec.facet ? spec.columns : 1;
    Object.assign(spec.spec ?? spec, {width: Math.floor((width - AXIS) / panels) - (spec.facet ? 30 : 24), height: 200});
  }
  return spec;
}

// Unseen marks carry the tooltips. They double the work, so they are made only under the pointer.
function lightened(spec, title) {
  const tips = (spec.spec ?? spec).layer.find((layer) => layer.encoding.tooltip);
  tips.transform = [{filter: "pointed"}, ...tips.transform ?? []];
  spec.config.mark = {aria: false}; // a canvas has no use for a description of each point
  return {...spec, description: title, autosize: {type: "pad", resize: true}, data: {name: "rows"}, params: []};
}

// Where only values differ, Vega keeps its marks, and leaves the pinned scenario's alone.
function changes(own, rows) {
  const [set, held] = [own.embedded.view.changeset(), own.rows];
  const alike = (row, at) => ["scenario", "series", "year"].every((key) => row[key] === held[at][key]);
  if (rows.length === held?.length && rows.every(alike)) {
    rows.forEach(({value}, at) => value === held[at].value || set.modify(held[at], "value", value));
    return set;
  }
  own.rows = rows;
  return set.remove(() => true).insert(rows);
}

// Compiling a chart takes far longer than giving it new rows, so it is done only when its form changes.
async function draw(chart, own, width) {
  const content = JSON.stringify([chart, width]);
  if (content === own.content) return;
  own.content = content;
  const filled = fitted(chart, width);
  const [rows, spec] = [filled.data.values, lightened(filled, chart.title)];
  const signals = Object.entries({shown: filled.params[0].value, pointed: own.holder.matches(":hover")});
  const form = JSON.stringify(spec);
  own.caption.textContent = chart.caption;
  if (form === own.form) {
    for (const [name, value] of signals) own.embedded.view.signal(name, value);
    return own.embedded.view.change("rows", changes(own, rows)).runAsync();
  }
  own.embedded?.finalize();
  Object.assign(spec, {datasets: {rows}, params: signals.map(([name, value]) => ({name, value}))});
  // Vega copies the rows of a spec, so none of them is held for changing.
  Object.assign(own, {form, rows: null, embedded: await vegaEmbed(own.holder, spec, OPTIONS)});
  own.holder.onpointerenter = () => own.embedded.view.signal("pointed", true).runAsync();
}

// The charts that are in sight, or null while there are none yet.
export function inSight() {
  const seen = ({holder}) => holder.getBoundingClientRect().bottom > 0 && holder.getBoundingClientRect().top < innerHeight;
  return drawn.size ? [...drawn].filter(([, own]) => seen(own)).map(([name]) => name) : null;
}

// It gives way between charts, so that a slider stays smooth and a newer view can take over.
export async function drawCharts({charts, names}, download, outdated = null) {
  for (const [name, own] of drawn) {
    if (names.includes(name)) continue;
    own.embedded?.finalize();
    own.figure.remove();
    drawn.delete(name);
  }
  for (const chart of charts.filter(({name}) => !drawn.has(name))) {
    drawn.set(chart.name, makeFigure(chart, download));
    byId("charts").append(drawn.get(chart.name).figure);
  }
  const widths = charts.map(({name}) => drawn.get(name).figure.clientWidth); // each reading after a change lays the page out
  let since = performance.now();
  for (const [index, chart] of charts.entries()) {
    if (outdated && performance.now() - since > LONGEST_TURN) {
      if (await new Promise((resolve) => { setTimeout(() => resolve(outdated())); })) return;
      since = performance.now();
    }
    await draw(chart, drawn.get(chart.name), widths[index]);
  }
}
