"use strict";
(() => {
  const drawings = JSON.parse(document.getElementById("drawings").textContent);
  const picker = document.getElementById("region");
  const views = new Map();
  let queue = Promise.resolve();

  function rows(drawing, region) {
    const chosen = Math.max(drawing.region.indexOf(region), 0);
    return drawing.paths
      .filter(([r]) => r === chosen)
      .flatMap(([, s, k, path]) =>
        path.map((value, y) => (
          {scenario: drawing.scenario[s], series: drawing.series[k], rank: k, year: drawing.year[y], value}
        )))
      .filter((row) => row.value !== null);
  }

  // On a narrow screen the panels go one below the other, not into unreadable miniature.
  function fit(spec, width) {
    if (width > 640) return;
    const panel = spec.spec || spec;
    if (spec.facet) spec.columns = 1;
    Object.assign(panel, {width: width - 70, height: 200});
    for (const layer of panel.layer) {
      for (const channel of Object.values(layer.encoding)) {
        if (channel.legend) channel.legend.columns = channel.legend.columns > 4 ? 4 : 2;
      }
    }
  }

  async function draw(holder, region) {
    const drawing = drawings[holder.dataset.chart];
    const spec = structuredClone(drawing.spec);
    if (drawing.paths) {
      spec.data.values = rows(drawing, region);
      spec.params[0].value = spec.params[0].value.filter((name) => spec.data.values.some((row) => row.series === name));
      fit(spec, document.documentElement.clientWidth - 28);
    }
    views.get(holder)?.finalize();
    views.set(holder, await vegaEmbed(holder, spec, {renderer: "svg", actions: false}));
  }

  async function show(region) {
    for (const section of picker ? document.querySelectorAll("section[data-region]") : []) {
      section.hidden = section.dataset.region !== region;
    }
    for (const holder of document.querySelectorAll(".chart")) await draw(holder, region);
    document.body.dataset.shown = region ?? "";
  }

  // One drawing at a time, so that a slow one never lands on top of a newer choice.
  const update = () => { queue = queue.then(() => show(picker?.value)).catch(console.error); };
  picker?.addEventListener("change", update);
  addEventListener("beforeprint", () => document.querySelectorAll("details").forEach((d) => { d.open = true; }));
  update();
})();
