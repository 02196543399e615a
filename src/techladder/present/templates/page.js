"use strict";
(() => {
  const drawings = JSON.parse(document.getElementById("drawings").textContent);
  const picker = document.getElementById("region");
  const views = new Map();
  let queue = Promise.resolve();

  async function draw(holder, region) {
    const spec = filledSpec(drawings[holder.dataset.chart], region, document.documentElement.clientWidth - 28);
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
