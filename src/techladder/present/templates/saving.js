"use strict";
// Saves a chart of a report as a picture or as its data, with a title that says whose it is.
function savedTitle(drawing, region) {
  const shown = drawing.region?.includes(region) ? region : drawing.region?.[0];
  const whose = [shown, drawing.about].filter(Boolean).join("; ");
  return whose ? `${drawing.title}: ${whose}` : drawing.title;
}

function csvText(drawing, region) {
  if (!drawing.paths) return drawing.csv;
  const shown = drawing.region.includes(region) ? region : drawing.region[0];
  const rows = filledSpec(drawing, region, Infinity).data.values.map(({scenario, series, year, value}) => (
    [drawing.title, shown, scenario || (drawing.of_scenarios ? series : drawing.about), series, year, value, drawing.unit]
  ));
  // An apostrophe keeps a spreadsheet from taking a user's text for a formula.
  const cell = (value) => typeof value === "number" ? value : `"${value.replace(/^(?=[=+\-@\t\r])/, "'").replaceAll('"', '""')}"`;
  return `\ufeff${[drawing.columns, ...rows].map((row) => row.map(cell).join(",")).join("\n")}\n`;
}

async function pictureOf(drawing, region, kind) {
  const subtitle = drawing.caption.match(drawing.wide ? /\S.{0,110}(?=\s|$)/g : /\S.{0,70}(?=\s|$)/g) ?? [];
  const spec = {...filledSpec(drawing, region, Infinity), title: {text: savedTitle(drawing, region), subtitle}, padding: 16};
  const embedded = await vegaEmbed(document.createElement("div"), spec, {renderer: "svg", actions: false});
  const content = kind === "svg" ? await embedded.view.toSVG() : await embedded.view.toCanvas(2);
  embedded.finalize();
  return kind === "svg" ? new Blob([content], {type: "image/svg+xml"}) : new Promise((resolve) => content.toBlob(resolve));
}

async function saveChart(name, drawing, region, kind) {
  const file = kind === "csv" ? new Blob([csvText(drawing, region)], {type: "text/csv"}) : await pictureOf(drawing, region, kind);
  const link = Object.assign(document.createElement("a"), {href: URL.createObjectURL(file)});
  link.download = `${[name, drawing.region?.includes(region) && region].filter(Boolean).join("-")}.${kind}`;
  link.click();
  setTimeout(URL.revokeObjectURL, 60_000, link.href);
}
