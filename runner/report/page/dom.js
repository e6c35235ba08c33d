// Building blocks. Users' text only ever becomes text nodes.
let data = JSON.parse(document.getElementById("data").textContent);

function el(tag, attributes, ...children) {
  const node = ["svg", "line", "circle"].includes(tag)
    ? document.createElementNS("http://www.w3.org/2000/svg", tag)
    : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") node.addEventListener(name, value);
    else node.setAttribute(name, value);
  }
  node.append(...children.flat(2).filter((child) => child || child === 0));
  return node;
}

const machinesOf = (column) => column.machines.map((i) => data.machines[i]);
const distinct = (items) => [...new Set(items)];
const commas = (count) => count.toLocaleString("en-US");
const short = (count) => count.toLocaleString("en-US", { notation: "compact", maximumSignificantDigits: 2 });

function percent(part, whole) {
  const share = (100 * part) / (whole || 1);
  if (share >= 99.5 && part < whole) return ">99%";
  return share.toLocaleString("en-US", { maximumSignificantDigits: 2 }) + "%";
}

const named = (name, state) => (name ? `${name} (${state})` : state);
const fenceWords = (fence) => ({ none: "no fence", "as-written": "as written" })[fence] ?? `${fence} fence`;
const isAsWritten = (row) => row.order === "as-written" && row.fence === "as-written";
const titleOf = (row) => (isAsWritten(row) ? row.test : `${row.test} (${row.order}, ${fenceWords(row.fence)})`);

// Rows of [label, share of the width, figure, whether to stress it].
function bars(rows) {
  return el("div", { class: "bars" }, rows.map(([label, share, figure, bad]) => [
    el("code", { class: bad ? "bad" : "" }, label),
    el("div", {}, el("div", { class: bad ? "bar bad" : "bar", style: `width:${100 * share}%` })),
    el("span", { class: bad ? "bad" : "" }, figure),
  ]));
}
