// The threads side by side, with their switches, and what each line becomes on three processors.
import { byId, el, families } from "./dom.js";

/** @typedef {(action: string, thread: number, row: number, mark: string) => void} Flip */

const orderWord = /\b(relaxed|acquire|release|acq_rel|seq_cst)\b/;

/** @param {string} text */
const withOrdersStressed = (text) => text.split(orderWord).map((part, i) => (i % 2 ? el("span", { class: "order" }, part) : part));

/** @param {Variant} variant @param {Line} line */
function instructionCells(variant, line) {
  return line.instructions.map((instructions, column) => {
    const text = instructions?.length === 0 && line.isFence ? "(nothing)" : instructions?.join("\n");
    return el("td", { class: `instructions ${column === variant.native ? "native" : ""}` }, text);
  });
}

/** @param {Variant} variant @param {number} thread @param {Flip} flip */
function threadView(variant, thread, flip) {
  const rows = variant.threads[thread].flatMap((line, row) => {
    /** @param {string} action @param {string} label @param {string} mark @param {...import("./dom.js").Child} content */
    const button = (action, label, mark, ...content) =>
      el("button", { id: `${action}-${thread}-${row}`, class: action === "add-fence" ? "gap" : "", title: label, "aria-label": `P${thread}: ${label}`,
        click: () => flip(action, thread, row, `P${thread} ${mark}`) }, content);
    const text = withOrdersStressed(line.text);
    let code = text;
    if (variant.canClick && line.isFence)
      code = [button("remove-fence", `take the fence on line ${line.number} out`, "− fence", ...text), " ",
        button("next-order", `change the kind of fence on line ${line.number}`, "other fence", el("span", { class: "order" }, "↻"))];
    else if (variant.canClick && line.hasOrder)
      code = [button("next-order", `change the order of ${line.text.trim()}`, "order", ...text)];
    const gap = variant.canClick && line.hasGapBefore &&
      el("tr", {}, el("td", { colspan: "5" }, button("add-fence", `put a fence before line ${line.number}`, "+ fence")));
    return [gap, el("tr", { class: line.isFence ? "fence" : "" }, el("td", { class: "number" }, `${line.number}`), el("td", {}, code), instructionCells(variant, line))];
  });
  const heads = families.map((family, column) => el("th", {}, el("b", {}, family), column === variant.native ? "this machine" : "standard\nmapping"));
  return el("table", {}, el("tr", {}, el("th", { colspan: "2" }, el("b", {}, `P${thread}`)), heads), rows);
}

/** The largest type at which all of the code is on the screen. */
export function fitCode() {
  const area = byId("code");
  const room = area.getBoundingClientRect();
  const isInside = (/** @type {Element} */ table) => {
    const { top, left, bottom, right } = table.getBoundingClientRect();
    return top >= room.top && left >= room.left && bottom <= room.bottom && right <= room.right;
  };
  for (let size = 1.7; size > 0.2; size *= 0.95) {
    area.style.fontSize = `${size}rem`;
    if ([...area.children].every(isInside)) return;
  }
}

/** @param {Variant} variant @param {Flip} flip */
export function drawCode(variant, flip) {
  const area = byId("code");
  const focused = area.contains(document.activeElement) ? document.activeElement?.id ?? "" : "";
  area.classList.toggle("crowded", variant.threads.length > 3);
  area.classList.toggle("roomy", variant.threads.every((lines) => lines.length < 6));
  area.replaceChildren(...variant.threads.map((_, thread) => threadView(variant, thread, flip)));
  fitCode();
  // A fence takes the place of its gap, and leaves one behind, so the same key undoes what it did.
  const place = focused.replace(/^\D+/, "");
  if (focused) [focused, `remove-fence-${place}`, `add-fence-${place}`].map((id) => document.getElementById(id)).find(Boolean)?.focus();
  byId("hint").textContent = variant.canClick
    ? "Click between two lines to put a fence there, and on a fence to take it out. Click an access to change its order. Tab and Enter do the same."
    : "There is no compiler here, so the lines cannot be changed one by one. The two menus offer the built-in variants.";
}
