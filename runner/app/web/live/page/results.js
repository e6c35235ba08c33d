// The count, the bars and the three processors.
import { byId, el, families } from "./dom.js";

/** @param {number} count */
const commas = (count) => count.toLocaleString("en-US");
/** @param {number} count */
export const brief = (count) => count.toLocaleString("en-US", { notation: "compact", maximumSignificantDigits: 2 });

/** @param {string} id @param {string} text @param {string} tone */
function say(id, text, tone = "") {
  if (byId(id).textContent !== text) byId(id).textContent = text;
  byId(id).className = tone;
}

/** @param {Counts} counts */
function barsView(counts) {
  const most = Math.max(...counts.outcomes.map((outcome) => outcome.count));
  return counts.outcomes.flatMap(({ words, state, count, forbidden }) => {
    const tone = forbidden ? "bad" : "";
    const bar = el("div", { class: `bar ${tone}` });
    bar.style.width = `${(100 * count) / most}%`;
    return [el("div", { class: tone }, words, el("small", {}, state)), el("div", {}, bar), el("div", { class: tone }, commas(count))];
  });
}

/** @param {Variant} variant @param {Counts | null} counts @param {string} costBefore Of the last variant. */
export function drawCounts(variant, counts, costBefore) {
  const tone = counts?.forbidden ? "bad" : "";
  say("count", counts?.isEvidence ? commas(counts.forbidden) : "…", counts?.isSafe ? "safe" : tone);
  say("forbidden", `times${counts ? ` in ${brief(counts.iterations)}` : ""}: ${variant.forbidden}`);
  say("verdict", counts?.verdict ?? "", counts?.isSafe ? "safe" : tone);
  say("cost", counts?.cost ? `price: ${counts.cost}${costBefore && ` (before: ${costBefore.split(",")[0]})`}` : "");
  byId("cost").title = counts?.costMeaning ?? "";
  say("meaning", counts ? `${counts.meaning}${counts.reach && ` The run ${counts.reach}.`}` : "");
  byId("bars").classList.toggle("many", (counts?.outcomes.length ?? 0) > 4);
  byId("bars").replaceChildren(...(counts ? barsView(counts) : []));
}

/** @param {Variant} variant */
export function drawProcessors(variant) {
  byId("processors").replaceChildren(...families.map((family, column) => {
    const processor = variant.processors?.[column];
    const outlook = processor ? processor.outlook || "the test is not for it" : "…";
    const notes = [...(column === variant.native ? [`this machine: ${variant.machine}`] : []), ...(processor?.others ?? [])];
    return el("div", {}, el("p", {}, el("b", {}, `${family}: `), el("span", { class: processor?.canFail ? "bad" : "" }, outlook)),
      el("p", { class: "soft" }, notes.join("; ")));
  }));
}
