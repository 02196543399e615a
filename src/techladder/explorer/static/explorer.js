import {drawCharts, inSight} from "./charts.js";
import {buildControls, showFaults, showValues} from "./controls.js";
import {byId, element, option, paragraphs} from "./dom.js";
import {ask, fetchFile, watch} from "./requests.js";

const PAUSE = 250; // ms without a move before the bands are started
const NOTICES = 2; // shown above a fold
const study = await (await fetch("study")).json();
const slow = {bands: null, plan: null}; // the design that each is at work on, and its way to stop
let state = fromAddress();
let earlier = null; // the changes that were pinned last, which stay on offer
let [wanted, busy, controlsFor, movedLast, afterPause] = [false, false, "", "", 0];

// The server checks every value. Here it only has to have the right shape.
function fromAddress() {
  const fresh = structuredClone(study.state);
  if (location.hash.length < 2) return fresh;
  try {
    const given = JSON.parse(decodeURIComponent(location.hash.slice(1)));
    if ([given.yours, given.pinned].every((design) => design.settings.every(Array.isArray))) return given;
  } catch {
    // said below
  }
  byId("problems").before(...paragraphs(["The address was damaged, so the page started afresh."], "notice"));
  return fresh;
}

function saveAddress() {
  const text = encodeURIComponent(JSON.stringify(state));
  history.replaceState(null, "", `#${text.replace(/%(3A|2C|5B|5D)/g, decodeURIComponent)}`);
}

function change(part) {
  if (part.yours) part = {plan: false, ...part}; // a plan is for the design that it was asked for
  state = {...state, ...part};
  refresh();
}

function move(key, region, value) {
  const others = state.yours.settings.filter(([k, r]) => k !== key || r !== region);
  const settings = value === null ? others : [...others, [key, region, value]];
  movedLast = `${key}|${region}`;
  change({yours: {...state.yours, settings: settings.sort()}});
}

// One request at a time, and then one for the newest state, so that no reply can overtake another.
async function refresh() {
  wanted = true;
  document.body.dataset.busy = "";
  clearTimeout(afterPause);
  stopSlowWork();
  showChoices();
  if (busy) return;
  busy = true;
  try {
    let view;
    while (wanted) {
      wanted = false;
      const asked = state;
      view = await fetchView(asked);
      const rest = view.problems || wanted ? null : askForTheRest(view, asked); // the server works while the page draws
      await show(view);
      if (rest && !wanted) await showTheRest(view, await rest);
    }
    saveAddress();
    if (!view.problems) afterPause = setTimeout(startSlowWork, PAUSE, view);
  } finally {
    busy = false;
    delete document.body.dataset.busy;
    document.body.dataset.shown = "";
  }
}

async function fetchView(asked) {
  const needed = JSON.stringify([asked.yours.scenario, asked.scope]);
  if (needed !== controlsFor) {
    const reply = await ask("controls", asked);
    if (reply.problems) return reply;
    buildControls(reply.controls, asked.scope, move);
    showValues(state.yours.settings);
    controlsFor = needed;
  }
  return ask("view", {state: asked, only: inSight()});
}

function showChoices() {
  const {yours, pinned, scope, region, year, plan} = state;
  const chosen = {scenario: yours.scenario, start: yours.start, scope, region, year};
  for (const [id, value] of Object.entries(chosen)) byId(id).value = value;
  if (pinned.settings.length) earlier = pinned;
  byId("pinned").lastChild.hidden = byId("pinned").lastChild.disabled = !earlier;
  byId("pinned").value = pinned.settings.length ? "" : pinned.scenario;
  byId("description").textContent = new Map(study.scenarios).get(yours.scenario) ?? "";
  byId("plan").ariaPressed = plan;
  showValues(yours.settings);
}

// The control at fault may be another region's, so it is named too.
function showProblems(problems, changes = []) {
  const names = new Map(changes.map(({key, region, words}) => [`${key}|${region}`, `${words}. `]));
  showFaults(problems, movedLast);
  byId("problems").replaceChildren(...paragraphs(problems.map(({at, message}) => (names.get(at) ?? "") + message)));
}

async function show(view) {
  byId("starting").hidden = true;
  showProblems(view.problems ?? [], view.changes);
  byId("pin").disabled = Boolean(view.problems);
  document.body.classList.toggle("stale", Boolean(view.problems));
  byId("headline").textContent = view.headline ?? "These settings give no result.";
  if (view.changes) showChanges(view);
  if (view.problems) return;
  byId("course").textContent = `${view.course} Money is in US dollars of ${study.dollar_year}.`;
  byId("goals").replaceChildren(...view.goals.map(card));
  byId("cards").replaceChildren(...view.cards.map(card));
  showNotices(view.notices);
  Object.assign(byId("warning"), {textContent: view.warning, hidden: !view.warning});
  byId("evidence").textContent = view.evidence;
  await drawCharts(view, download);
  await painted();
  document.dispatchEvent(new CustomEvent("shown", {detail: {bands: view.has_bands, newest: !wanted}}));
}

// A target for twenty regions can give twenty notices, which would push the charts out of sight.
function showNotices(notices) {
  const all = paragraphs(notices, "notice");
  const rest = all.length > NOTICES + 1 ? all.splice(NOTICES) : [];
  const folded = element("details", {}, element("summary", {}, `${rest.length} more notices`), ...rest);
  byId("notices").replaceChildren(...all, ...rest.length ? [folded] : []);
}

function askForTheRest(view, asked) {
  const only = view.names.filter((name) => !view.charts.some((chart) => chart.name === name));
  return only.length ? ask("charts", {state: asked, only}) : {...view, charts: []};
}

async function showTheRest(view, rest) {
  if (rest.problems) return show(rest);
  await drawCharts(rest, download, () => wanted);
  document.body.dataset.bands = view.has_bands;
}

// A page in the background gets no frames, so it does not wait long for one.
const painted = () => new Promise((resolve) => {
  requestAnimationFrame(() => setTimeout(resolve));
  setTimeout(resolve, 100);
});

function card({name, label, value, unit, lines, missed}) {
  const figure = element("p", {}, element("strong", {}, value), ` ${unit}`);
  return element("article", {id: `card-${name}`, className: missed ? "missed" : ""}, element("h3", {}, label), figure, ...paragraphs(lines));
}

function showChanges({changes, pinned}) {
  const hadFocus = byId("changes").contains(document.activeElement);
  const chips = changes.map(({key, region, words}) => element("button", {
    type: "button", ariaLabel: `Undo ${words}`, onclick: () => move(key, region, null),
  }, `${words} ×`));
  const items = chips.length ? chips : [element("span", {className: "quiet"}, "Move a control to change the scenario.")];
  byId("changes").replaceChildren(...items.map((item) => element("li", {}, item)));
  if (hadFocus) (chips[0] ?? byId("reset")).focus();
  const words = pinned.map((each) => each.words).join("; ");
  const {scenario, start} = state.pinned;
  byId("pinned-changes").textContent = words && `Pinned is ${scenario} with changes from ${start}: ${words}.`;
}

function startSlowWork(view) {
  if (study.has_bands && !view.has_bands) startSlow("bands");
  else if (study.has_bands && !view.has_pinned_bands) startSlow("bands", "pinned");
  if (state.plan && !view.has_plan) startSlow("plan");
}

// The server keeps the result by its design, and puts it into the next view of that design only.
async function startSlow(kind, of = "yours") {
  if (slow[kind]) return;
  const job = slow[kind] = {of, design: JSON.stringify(state[of]), stop: new AbortController()};
  const bar = byId(`${kind}-progress`).querySelector("progress");
  bar.removeAttribute("value");
  bar.parentElement.hidden = false;
  const reply = await watch(kind, state[of], job.stop.signal, (done) => { bar.value = done; });
  if (slow[kind] !== job) return;
  endSlow(kind);
  if (reply.done) return refresh();
  if (kind === "plan") {
    state = {...state, plan: false};
    showChoices();
    saveAddress();
  }
  const lead = kind === "plan" ? "There is no least-cost plan." : "There are no bands.";
  showProblems(reply.problems.map(({message}) => ({at: kind, message: `${lead} ${message}`})));
  if (kind === "plan") byId("problems").scrollIntoView({block: "nearest"});
}

function stopSlowWork() {
  for (const [kind, job] of Object.entries(slow)) {
    if (job && (job.design !== JSON.stringify(state[job.of]) || (kind === "plan" && !state.plan))) endSlow(kind);
  }
}

function endSlow(kind) {
  slow[kind].stop.abort();
  slow[kind] = null;
  byId(`${kind}-progress`).hidden = true;
}

async function download(kind, chart = "") {
  const reply = await fetchFile({state, kind, chart});
  if (reply.problems) {
    showProblems(reply.problems);
    return byId("problems").scrollIntoView({block: "nearest"});
  }
  const href = URL.createObjectURL(reply.file);
  element("a", {href, download: `${chart || {yaml: "scenario", csv: "iamc"}[kind]}.${kind}`}).click();
  setTimeout(URL.revokeObjectURL, 60_000, href);
}

function fill(id, options, apply) {
  byId(id).append(...options);
  byId(id).addEventListener("change", (event) => change(apply(event.target.value)));
}

function setUp() {
  const scenarios = () => study.scenarios.map(([name]) => option(name));
  const regions = () => [option("", "All regions"), ...study.regions.map((name) => option(name))];
  document.title = byId("title").textContent = study.title;
  byId("notes").append(...study.notes.map((note) => element("li", {}, note)));
  byId("about").hidden = study.notes.length === 0;
  byId("plan").hidden = !study.has_plan;
  for (const label of document.querySelectorAll(".regional")) label.hidden = study.regions.length === 0;
  fill("scenario", scenarios(), (scenario) => ({yours: {...state.yours, scenario}}));
  fill("start", study.starts.map((year) => option(year)), (year) => ({yours: {...state.yours, start: Number(year)}}));
  fill("scope", regions(), (scope) => ({scope, region: scope}));
  fill("region", regions(), (region) => ({region}));
  fill("year", study.years.map((year) => option(year)), (year) => ({year: Number(year)}));
  fill("pinned", [...scenarios(), option("", "your earlier changes")], (scenario) => (
    {pinned: scenario ? {...study.state.pinned, scenario} : earlier}
  ));
  byId("pin").onclick = () => change({pinned: state.yours});
  byId("reset").onclick = () => { state = structuredClone(study.state); refresh(); };
  byId("plan").onclick = () => change({plan: !state.plan});
  byId("skip").onclick = () => byId("results").focus();
  for (const button of document.querySelectorAll("[data-download]")) button.onclick = () => download(button.dataset.download);
  addEventListener("hashchange", () => { state = fromAddress(); refresh(); });
  let width = innerWidth;
  addEventListener("resize", () => { if (width !== (width = innerWidth)) refresh(); });
}

setUp();
refresh();
