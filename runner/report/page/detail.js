// What opens when a cell is clicked.
function markOf(outcome) {
  if (outcome.impossible) return " impossible";
  return outcome.forbidden ? " forbidden" : "";
}

function histogram(cell, isOfOneMachine) {
  const most = cell.outcomes.reduce((largest, outcome) => Math.max(largest, outcome.count), 1);
  return bars(cell.outcomes.map((outcome) => [
    named(outcome.name, outcome.state) + markOf(outcome),
    outcome.count / most,
    commas(outcome.count) + (isOfOneMachine ? ` (${percent(outcome.count, cell.iterations)})` : ""),
    outcome.forbidden || outcome.impossible || outcome.stuck,
  ]));
}

function predictionWords(prediction) {
  const answer = prediction.undefined ? "undefined" : { true: "allowed", false: "ruled out", null: "unknown" }[prediction.allowed];
  return `${prediction.model}: ${answer}${prediction.deadlock ? ", can deadlock" : ""}${prediction.meaning ? ` (${prediction.meaning})` : ""}`;
}

function deviceBars(row, column) {
  const ran = column.machines.filter((i) => row.cells[i]);
  const share = (i) => row.cells[i].forbidden / row.cells[i].iterations;
  const most = Math.max(...ran.map(share)) || 1;
  const figure = ({ forbidden, iterations, verdict }) =>
    (forbidden ? `${percent(forbidden, iterations)} of ${short(iterations)}` : `0 of ${short(iterations)}, ${data.verdict_words[verdict] ?? "not seen"}`);
  return column.machines.length > 1 && [el("h3", {}, "Each device"),
    bars(ran.map((i) => [data.machines[i].label, share(i) / most, figure(row.cells[i]), share(i) > 0]))];
}

function openDetail(row, column) {
  const cell = row.folded[column];
  const dialog = document.getElementById("detail");
  const listing = (title, text) => text && el("div", {}, el("h3", {}, title), el("pre", {}, text));
  const total = `${commas(cell.forbidden)} of ${commas(cell.iterations)} iterations gave the forbidden outcome.`;
  dialog.replaceChildren(el("div", {},
    el("header", {}, el("h2", {}, `${titleOf(row)} on ${data.columns[column].label}`),
      el("button", { class: "control", click: () => dialog.close() }, "Close")),
    [cell.forbidden > 0 && !cell.meaning ? total : cell.meaning ?? total, cell.evidence, cell.words.price]
      .filter(Boolean).map((words) => el("p", {}, words)),
    [row.predictions.map(predictionWords).join(" · "), ...distinct(machinesOf(data.columns[column]).map((m) => m.provenance)),
      row.by_name_only && "These machines' tests were matched by name and condition only."]
      .filter(Boolean).map((words) => el("p", { class: "soft" }, words)),
    deviceBars(row, data.columns[column]),
    el("h3", {}, "Outcomes"), histogram(cell, data.columns[column].machines.length === 1),
    cell.explanation && witnessView(cell.explanation),
    el("div", { class: "code" }, listing("Source", cell.source), listing("Machine code", cell.machine_code))));
  dialog.showModal();
}
