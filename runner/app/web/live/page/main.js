// The live page: it asks the server how things stand, and passes the clicks on.
import { drawCode, fitCode } from "./code.js";
import { ask, byId, el } from "./dom.js";
import { addToHistory, clearHistory, drawHistory, markChange, startCounting } from "./history.js";
import { drawCounts, drawProcessors } from "./results.js";
import { showScheduler, showWhy } from "./stories.js";

const millisecondsBetweenLooks = 100;

/** @type {Variant | null} */
let variant = null;
let version = 0;
let revision = 0;
let cost = "";
let costBefore = "";

/** @param {string} id */
const menu = (id) => /** @type {HTMLSelectElement} */ (byId(id));

/** @param {string} id @param {string[]} names @param {number} chosen -1 if clicks have led away from all of them. */
function drawMenu(id, names, chosen) {
  menu(id).replaceChildren(...names.map((name) => el("option", {}, name)), el("option", { hidden: "" }, "as clicked"));
  menu(id).selectedIndex = chosen < 0 ? names.length : chosen;
}

/** @param {Variant} next */
function drawVariant(next) {
  if (next.test !== variant?.test) {
    clearHistory();
    costBefore = "";
  }
  variant = next;
  byId("summary").textContent = next.summary;
  drawMenu("test", next.tests, next.test);
  drawMenu("order", next.orders, next.isClicked ? -1 : next.order);
  drawMenu("fence", next.fences, next.isClicked ? -1 : next.fence);
  drawCode(next, (action, thread, row, mark) => change(action, [version, thread, row], mark));
  drawProcessors(next);
}

/** @param {State | null} state */
function draw(state) {
  // An answer may be overtaken by a later one.
  if (!state || state.revision < revision) return;
  if (state.version !== version) {
    startCounting();
    costBefore = cost;
  }
  if (state.variant && state.revision !== revision) drawVariant(state.variant);
  ({ version, revision } = state);
  cost = state.counts?.cost || cost;
  byId("problem").textContent = state.problem;
  if (state.counts) addToHistory(state.counts);
  if (variant) drawCounts(variant, state.counts, costBefore);
  drawHistory();
}

/** @param {Error} error */
function complain(error) {
  byId("problem").textContent = error instanceof TypeError ? "The server has stopped." : error.message;
}

/** @param {string} action @param {number[]} numbers @param {string} mark */
async function change(action, numbers, mark) {
  const state = await ask(action, numbers).catch(complain);
  if (!state) return;
  markChange(mark);
  draw(state);
}

/** @param {"order" | "fence"} id */
function chooseVariant(id) {
  if (!variant) return;
  const chosen = { order: variant.order, fence: variant.fence, [id]: menu(id).selectedIndex };
  change("variant", [chosen.order, chosen.fence], `${id}s: ${menu(id).value}`);
}

function toggleResults() {
  byId("hide").setAttribute("aria-pressed", `${document.body.classList.toggle("hidden")}`);
}

menu("test").addEventListener("change", () => change("test", [menu("test").selectedIndex], ""));
menu("order").addEventListener("change", () => chooseVariant("order"));
menu("fence").addEventListener("change", () => chooseVariant("fence"));
byId("hide").addEventListener("click", toggleResults);
byId("why").addEventListener("click", () => variant?.processors && showWhy(variant));
byId("play").addEventListener("click", () => variant && showScheduler(variant, version).catch(complain));
addEventListener("resize", fitCode);
addEventListener("keydown", (event) => {
  const id = { h: "hide", w: "why", s: "play" }[event.key.toLowerCase()];
  if (!id || event.ctrlKey || event.metaKey || event.altKey || document.querySelector("dialog[open]")) return;
  // A menu would take the letter for a choice.
  event.preventDefault();
  byId(id).click();
});

// The engine rests while nobody asks, so a hidden tab asks nothing.
for (;; await new Promise((resolve) => setTimeout(resolve, millisecondsBetweenLooks)))
  if (!document.hidden) await ask("state", [revision]).then(draw, complain);
