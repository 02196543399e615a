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
    const chosen = region ?? document.querySelector("section[data-region]")?.dataset.region;
    for (const part of document.querySelectorAll("[data-only], [data-but]")) {
      const {only, but} = part.dataset;
      part.hidden = only ? !JSON.parse(only).includes(chosen) : JSON.parse(but).includes(chosen);
    }
    for (const holder of document.querySelectorAll(".chart")) await draw(holder, region);
    document.body.dataset.shown = region ?? "";
  }

  // One drawing at a time, so that a slow one never lands on top of a newer choice.
  const update = () => { queue = queue.then(() => show(picker?.value)).catch(console.error); };

  // The address keeps the region, so that a link or a bookmark opens on it.
  function followAddress() {
    const wanted = new URLSearchParams(location.hash.slice(1)).get("region");
    if ([...picker?.options ?? []].some((option) => option.value === wanted)) picker.value = wanted;
    update();
  }

  picker?.addEventListener("change", () => {
    history.replaceState(null, "", `#${new URLSearchParams({region: picker.value})}`);
    update();
  });
  addEventListener("hashchange", followAddress);
  for (const button of document.querySelectorAll("[data-save]")) {
    const name = button.closest("figure").querySelector(".chart").dataset.chart;
    button.onclick = () => saveChart(name, drawings[name], picker?.value, button.dataset.save);
  }
  addEventListener("beforeprint", () => document.querySelectorAll("details").forEach((d) => { d.open = true; }));
  followAddress();
})();
