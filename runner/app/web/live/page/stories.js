// "Why" and "Be the scheduler". Both only draw: every step comes from the checker's own machine.
import { ask, byId, el } from "./dom.js";

const dialog = /** @type {HTMLDialogElement} */ (byId("dialog"));

/** @param {string} title @param {import("./dom.js").Child[]} controls @param {...import("./dom.js").Child} body */
function show(title, controls, ...body) {
  const focused = dialog.contains(document.activeElement) ? document.activeElement?.id : "";
  const close = el("button", { id: "close", click: () => dialog.close() }, "Close ", el("kbd", {}, "Esc"));
  dialog.replaceChildren(el("div", { class: "row" }, el("h2", { id: "dialog-title" }, title), controls, close));
  for (const part of body) if (part) dialog.append(part);
  if (!dialog.open) dialog.showModal();
  for (const column of dialog.querySelectorAll(".steps > div")) column.scrollTop = column.scrollHeight;
  (document.getElementById(focused || "first") ?? document.getElementById("first") ?? close).focus();
}

/** @param {number} threads @param {(thread: number) => import("./dom.js").Child[]} content @param {string} kind */
const columns = (threads, kind, content) =>
  el("div", { class: `columns ${kind}` }, Array.from({ length: threads }, (_, thread) => el("div", {}, content(thread))));

/** @param {string} name @param {string} contents */
const box = (name, contents) =>
  el("div", { class: "box" }, el("b", {}, name), contents.split(" ").filter(Boolean).map((item) => el("span", { class: "chip" }, item)));

/** The steps so far, then the store buffers, then the memory. @param {Story} story @param {number} threads @param {number} taken @param {string[]} start */
function machineView(story, threads, taken, start) {
  const steps = story.steps.slice(0, taken);
  const stepView = (/** @type {Step} */ step) =>
    el("div", { class: `step ${step === steps.at(-1) ? "current" : ""} ${step.reordered ? "reordered" : ""}` },
      step.source && el("code", {}, `line ${step.line}: ${step.source}`), step.effect);
  const contents = steps.at(-1)?.stores ?? start;
  const boxes = story.stores.map((name, i) => box(name, contents[i] ?? ""));
  return [
    columns(threads, "steps", (thread) => [el("b", {}, `P${thread}`), ...steps.filter((step) => step.thread === thread).map(stepView)]),
    boxes.length > 1 && el("div", { class: "columns" }, boxes.slice(0, -1)),
    boxes.at(-1),
  ];
}

/** @param {Variant} variant @param {number} taken */
export function showWhy(variant, taken = 1) {
  const story = variant.witness;
  if (!story) return show("Why", [], el("p", {}, "No model has a way to the forbidden outcome to show. Take a fence out, and ask again."));
  const go = (/** @type {number} */ step) => showWhy(variant, Math.max(1, Math.min(story.steps.length, step)));
  dialog.onkeydown = (event) => {
    if (event.key === "ArrowRight") go(taken + 1);
    if (event.key === "ArrowLeft") go(taken - 1);
  };
  const controls = [el("span", { class: "soft" }, `step ${taken} of ${story.steps.length}`),
    el("button", { id: "back", click: () => go(taken - 1) }, "← Back"), el("button", { id: "first", click: () => go(taken + 1) }, "Next →")];
  return show("Why", controls, el("p", {}, story.headline), ...machineView(story, variant.threads.length, taken, []),
    el("p", { id: "conclusion" }, taken === story.steps.length ? story.conclusion : "\u00a0"));
}

/** @param {Variant} variant @param {number} version @param {number} buffers 0 for sc, and 1 for tso. @param {number[]} choices */
export async function showScheduler(variant, version, buffers = 0, choices = []) {
  /** @type {Play | null} */
  const play = await ask("play", [version, buffers, ...choices]);
  if (!play) return;
  const go = (/** @type {number} */ model, /** @type {number[]} */ next) => () => showScheduler(variant, version, model, next);
  dialog.onkeydown = null;
  const controls = [
    ...["sc: one memory", "tso: store buffers"].map((words, model) => el("button", { id: `model-${model}`, "aria-pressed": `${model === buffers}`, click: go(model, []) }, words)),
    el("button", { id: "undo", click: go(buffers, choices.slice(0, -1)) }, "Undo"), el("button", { id: "again", click: go(buffers, []) }, "Start again")];
  const optionsOf = (/** @type {number} */ thread) => play.options.map((option, i) =>
    option.thread === thread && el("button", { id: i === 0 ? "first" : `option-${i}`, click: go(buffers, [...choices, i]) }, option.words));
  const [steps, ...stores] = machineView(play.story, variant.threads.length, choices.length, play.start);
  show("Be the scheduler", controls, el("p", {}, `Pick each step. Can you reach the forbidden outcome: ${variant.forbidden}?`),
    steps, columns(variant.threads.length, "options", optionsOf), ...stores, el("p", { id: "conclusion" }, el("b", {}, play.story.conclusion || "\u00a0")));
}
