// What opens when a cell is clicked.
function markOf(outcome) {
  if (outcome.impossible) return " impossible";
  return outcome.forbidden ? " forbidden" : "";
}

function histogram(cell) {
  const most = cell.outcomes.reduce((largest, outcome) => Math.max(largest, outcome.count), 1);
  return bars(cell.outcomes.map((outcome) => [
    outcome.state + markOf(outcome),
    outcome.count / most,
    `${commas(outcome.count)} (${percent(outcome.count, cell.iterations)})`,
    outcome.forbidden || outcome.impossible || outcome.stuck,
  ]));
}

function costWords(row, machine) {
  const cost = row.cells[machine].cost_ns;
  if (cost === null) return "";
  const bare = data.rows.find((other) => other.test === row.test && other.order === row.order && other.fence === "none");
  const bareCost = bare === row ? null : bare?.cells[machine]?.cost_ns;
  const words = `One execution of all threads costs ${cost.toFixed(1)} ns, alone on one core`;
  return bareCost ? `${words}, against ${bareCost.toFixed(1)} ns with no fence.` : `${words}.`;
}

function predictionWords(prediction) {
  const answer = prediction.undefined ? "undefined" : { true: "allowed", false: "ruled out", null: "unknown" }[prediction.allowed];
  return `${prediction.model}: ${answer}${prediction.deadlock ? ", can deadlock" : ""}${prediction.meaning ? ` (${prediction.meaning})` : ""}`;
}

function openDetail(row, machine) {
  const cell = row.cells[machine];
  const dialog = document.getElementById("detail");
  const listing = (title, text) => text && el("div", {}, el("h3", {}, title), el("pre", {}, text));
  const total = `${commas(cell.forbidden)} of ${commas(cell.iterations)} iterations gave the forbidden outcome.`;
  dialog.replaceChildren(el("div", {},
    el("header", {}, el("h2", {}, `${titleOf(row)} on ${data.machines[machine].label}`),
      el("button", { class: "control", click: () => dialog.close() }, "Close")),
    [cell.forbidden > 0 && !cell.meaning ? total : cell.meaning ?? total, cell.evidence, costWords(row, machine)]
      .filter(Boolean).map((words) => el("p", {}, words)),
    [row.predictions.map(predictionWords).join(" · "), data.machines[machine].provenance,
      row.by_name_only && "These machines' tests were matched by name and condition only."]
      .filter(Boolean).map((words) => el("p", { class: "soft" }, words)),
    el("h3", {}, "Outcomes"), histogram(cell),
    cell.explanation && witnessView(cell.explanation),
    el("div", { class: "code" }, listing("Source", cell.source), listing("Machine code", cell.machine_code))));
  dialog.showModal();
}
