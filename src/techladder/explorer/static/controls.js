import {byId, element, option} from "./dom.js";

const asked = new Set(); // controls that are not featured, and were picked
let rows = [];

const valueOf = (settings, key, region) => settings.find(([k, r]) => k === key && r === region)?.[2];

function makeRow(control, scope, index, move) {
  const region = control.regional ? scope : "";
  const label = control.label + (scope && !region ? " (all regions)" : "");
  const bounds = {min: control.least, max: control.most};
  const slider = element("input", {type: "range", id: `control-${index}`, ...bounds, step: control.step});
  const box = element("input", {type: "number", ...bounds, step: control.unit ? "any" : 1, placeholder: "as is"});
  const fault = element("p", {className: "fault", id: `fault-${index}`, role: "alert"});
  const hint = element("p", {id: `hint-${index}`}, control.hint);
  const general = element("p", {className: "general"});
  box.ariaLabel = `${label}, typed`;
  for (const input of [slider, box]) input.setAttribute("aria-describedby", `${hint.id} ${fault.id}`);
  slider.addEventListener("input", () => move(control.key, region, slider.valueAsNumber));
  box.addEventListener("change", () => {
    if (box.validity.badInput) fault.textContent = "Enter a number.";
    else move(control.key, region, box.value === "" ? null : box.valueAsNumber);
  });
  const name = element("label", {htmlFor: slider.id}, label);
  const holder = element("div", {className: "control"}, name, slider, box, element("span", {}, control.unit), hint, general, fault);
  holder.dataset.control = control.key;
  return {control, region, holder, slider, box, general, fault};
}

function showOrHide({control, holder, general}) {
  const inUse = holder.classList.contains("moved") || general.textContent || holder.contains(document.activeElement);
  holder.hidden = !(control.featured || inUse || asked.has(control.key));
}

function makeGroup(name, members) {
  const others = members.filter((row) => !row.control.featured);
  const group = element("fieldset", {}, element("legend", {}, name), ...members.map((row) => row.holder));
  if (others.length === 0) return group;
  const more = element("select", {ariaLabel: `More controls: ${name}`}, option("", "More…"));
  more.append(...others.map((row) => option(row.control.key, row.control.label)));
  // Arrow keys step through a closed list, so only the one last picked is held open.
  more.addEventListener("change", () => {
    for (const row of others) {
      asked[row.control.key === more.value ? "add" : "delete"](row.control.key);
      showOrHide(row);
    }
  });
  more.value = others.find((row) => asked.has(row.control.key))?.control.key ?? "";
  group.append(more);
  return group;
}

export function buildControls(controls, scope, move) {
  rows = controls.map((control, index) => makeRow(control, scope, index, move));
  const names = [...new Set(controls.map((control) => control.group))];
  byId("controls").replaceChildren(...names.map((name) => makeGroup(name, rows.filter((row) => row.control.group === name))));
}

export function showValues(settings) {
  for (const {control, region, holder, slider, box, general} of rows) {
    const inherited = region ? valueOf(settings, control.key, "") ?? valueOf(settings, control.follows, "") : undefined;
    general.textContent = inherited === undefined ? "" : `In force for all regions: ${inherited} ${control.unit}`;
    const own = valueOf(settings, control.key, region);
    const value = own ?? valueOf(settings, control.follows, region) ?? control.default;
    slider.value = value ?? (control.unit ? control.least : control.most);
    slider.ariaValueText = value === null ? "as in the scenario" : `${value} ${control.unit}`;
    // A number that is being typed is left alone.
    if (box !== document.activeElement || holder.dataset.value !== String(value)) box.value = value ?? "";
    holder.dataset.value = value;
    holder.classList.toggle("moved", own !== undefined);
    holder.classList.toggle("unset", value === null);
    showOrHide({control, holder, general});
  }
}

// A problem that belongs to no control, such as demand that cannot be met, goes beside the one moved last.
export function showFaults(problems, movedLast) {
  for (const {control, region, box, fault} of rows) {
    const own = problems.filter(({at}) => (at || movedLast) === `${control.key}|${region}`);
    fault.textContent = own.map(({message}) => message).join(" ");
    box.ariaInvalid = own.length > 0;
  }
}
