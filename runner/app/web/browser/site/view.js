// What the phone shows. Names only ever become text nodes.

/** @param {string} id */
export const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));
export const nameField = /** @type {HTMLInputElement} */ (byId("name"));
export const startButton = /** @type {HTMLButtonElement} */ (byId("start"));
export const progressBar = /** @type {HTMLProgressElement} */ (byId("progress"));

/** @param {string} tag @param {string} className @param {...(Node | string)} children */
function element(tag, className, ...children) {
  const node = Object.assign(document.createElement(tag), { className });
  node.append(...children);
  return node;
}

/** @param {number} count */
const short = (count) => count.toLocaleString("en-US", { notation: "compact", maximumSignificantDigits: 2 });

/** @param {Plan} plan @param {Run | undefined} run */
function cellView(plan, run) {
  /** @param {string} kind @param {string} figure @param {string} note */
  const cell = (kind, figure, note) => element("td", "", element("div", `cell ${kind}`, figure, element("small", "", note)));
  if (!run) return cell("missing", "", "not run");
  if (run.verdict === "model_violated") return cell("failed", plan.verdictWords[run.verdict], plan.violation);
  if (run.stuck > 0) return cell("failed", `stuck ${short(run.stuck)} times`, `in ${short(run.iterations)} tries`);
  if (run.forbidden > 0) return cell("failed", `failed ${short(run.forbidden)} ${run.forbidden > 1 ? "times" : "time"}`, `in ${short(run.iterations)} tries`);
  return cell(`zero ${run.verdict}`, `0 in ${short(run.iterations)}`, plan.verdictWords[run.verdict]);
}

/** @param {Plan} plan @param {Run[]} runs Of one test. @param {string} summary */
function gridView(plan, runs, summary) {
  const fences = [...new Set(runs.map((run) => run.fence))];
  const orders = [...new Set(runs.map((run) => run.order))];
  const heads = fences.map((fence) => element("th", "", { none: "no fence", "as-written": "as written" }[fence] ?? `${fence} fence`));
  const lines = orders.map((order) => element("tr", "", element("th", "", order),
    ...fences.map((fence) => cellView(plan, runs.find((run) => run.order === order && run.fence === fence)))));
  return element("section", "", element("h2", "", runs[0].test), element("p", "soft", summary),
    element("table", "map", element("tr", "", element("th", ""), ...heads), ...lines));
}

/** @param {Plan} plan @param {Run[]} runs */
export function showRuns(plan, runs) {
  const summaries = new Map(plan.variants.map((variant) => [variant.record.test, variant.summary]));
  const tests = [...new Set(runs.map((run) => run.test))];
  byId("grids").replaceChildren(...tests.map((test) => gridView(plan, runs.filter((run) => run.test === test), summaries.get(test) ?? "")));
}

/** @param {{title: string, reason: string}[]} leftOut */
export function showLeftOut(leftOut) {
  const reasons = [...new Set(leftOut.map((variant) => variant.reason))];
  /** @param {string} reason */
  const titles = (reason) => leftOut.filter((variant) => variant.reason === reason).map((variant) => variant.title).join("; ");
  byId("left-out").hidden = leftOut.length === 0;
  byId("left-out").replaceChildren(element("summary", "", `${leftOut.length} variants cannot run in a browser`),
    ...reasons.map((reason) => element("p", "soft", element("b", "", `Because ${reason}: `), titles(reason))));
}

/** @param {string} sentence */
export function showProblem(sentence) {
  byId("problem").hidden = sentence === "";
  byId("problem").textContent = sentence;
}

/** @param {string} file */
export function offerDownload(file) {
  Object.assign(byId("download"), { hidden: false, href: URL.createObjectURL(new Blob([file], { type: "application/json" })) });
}
