import {byId, element} from "./dom.js";

const drawn = new Map(); // by chart: its figure, its Vega view, and the form of spec that this was compiled from
const AXIS = 62;

function makeFigure(chart, download) {
  const buttons = ["png", "svg"].map((kind) => element("button", {
    type: "button", ariaLabel: `${chart.title} as ${kind.toUpperCase()}`, onclick: () => download(kind, chart.name),
  }, kind.toUpperCase()));
  const caption = element("p");
  const holder = element("div", {className: "chart"});
  holder.dataset.chart = chart.name;
  const head = element("figcaption", {}, element("h3", {}, chart.title), ...buttons, caption);
  return {figure: element("figure", {className: chart.wide ? "wide" : "half"}, head, holder), caption, holder};
}

function fitted(chart, width) {
  const narrow = document.documentElement.clientWidth <= 640;
  const spec = filledSpec(chart, undefined, narrow ? width : Infinity);
  if (!narrow) {
    const panels = spec.facet ? spec.columns : 1;
    Object.assign(spec.spec ?? spec, {width: Math.floor((width - AXIS) / panels) - 24, height: 200});
  }
  return spec;
}

// Compiling a chart takes far longer than giving it new rows, so it is done only when its form changes.
async function draw(chart, own, width) {
  const spec = fitted(chart, width);
  const [rows, shown] = [spec.data.values, spec.params[0].value];
  Object.assign(spec, {data: {name: "rows"}, params: [{name: "shown", value: []}], description: chart.title});
  spec.autosize = {type: "pad", resize: true};
  const form = JSON.stringify(spec);
  if (form === own.form) return own.embedded.view.signal("shown", shown).data("rows", rows).runAsync();
  own.embedded?.finalize();
  Object.assign(spec, {datasets: {rows}, params: [{name: "shown", value: shown}]});
  Object.assign(own, {form, embedded: await vegaEmbed(own.holder, spec, {renderer: "canvas", actions: false})});
}

export async function drawCharts(charts, download) {
  if (charts.map((chart) => chart.name).join() !== [...drawn.keys()].join()) {
    for (const own of drawn.values()) own.embedded?.finalize();
    drawn.clear();
    for (const chart of charts) drawn.set(chart.name, makeFigure(chart, download));
    byId("charts").replaceChildren(...[...drawn.values()].map((own) => own.figure));
  }
  const widths = [...drawn.values()].map((own) => own.figure.clientWidth);
  for (const [index, chart] of charts.entries()) {
    const own = drawn.get(chart.name);
    own.caption.textContent = chart.caption;
    await draw(chart, own, widths[index]);
  }
}
