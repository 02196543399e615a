"use strict";
// A drawing's Vega-Lite spec with one region's rows. The reports and the explorer share it.
function filledSpec(drawing, region, width) {
  const spec = structuredClone(drawing.spec);
  if (!drawing.paths) return spec;
  const chosen = Math.max(drawing.region.indexOf(region), 0);
  const paths = drawing.paths.filter(([r]) => r === chosen);
  const rows = spec.data.values = [];
  for (const [, s, k, path] of paths) {
    const [scenario, series] = [drawing.scenario[s], drawing.series[k]];
    path.forEach((value, y) => value === null || rows.push({scenario, series, rank: k, year: drawing.year[y], value}));
  }
  spec.params[0].value = spec.params[0].value.filter((name) => paths.some(([, , k]) => drawing.series[k] === name));
  // On a narrow screen the panels go one below the other, not into unreadable miniature.
  if (width <= 640) {
    const panel = spec.spec || spec;
    if (spec.facet) spec.columns = 1;
    Object.assign(panel, {width: width - 70, height: 200});
    for (const channel of panel.layer.flatMap((layer) => Object.values(layer.encoding))) {
      if (channel.legend) channel.legend.columns = channel.legend.columns > 4 ? 4 : 2;
    }
  }
  return spec;
}
