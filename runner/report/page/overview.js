// The page: findings, heat maps, placement charts, and a list for tests that have one variant.
// Light to dark in one sweep, so that the scale needs no colour vision and survives a grey print.
const heat = ["#fdf3b5", "#fbd97c", "#f8b452", "#ee8438", "#d4512b", "#a3271f", "#5e1120"];
const pageSize = 200;

function heatStyle(share) {
  const step = Math.max(0, Math.min(heat.length - 1, heat.length + Math.floor(Math.log10(share))));
  return `background:${heat[step]};color:${step >= 4 ? "#fff" : "#1b1f24"}`;
}

// The column of predictions, for when no ARM machine took part.
const predicted = -1;
const isArm = (column) => column === predicted || (data.columns[column].family === "ARM" && !machinesOf(data.columns[column])[0].emulated);
const isForeign = (machine) => machine.harness && !machine.browser;

function columnTitle(column) {
  if (column === predicted) return "ARM, predicted";
  return data.columns[column].label + (isForeign(machinesOf(data.columns[column])[0]) ? " †" : "");
}

// Those that ran any of these rows, and the predictions if no ARM machine did.
function columnsOf(rows) {
  const columns = [...data.columns.keys()].filter((column) => rows.some((row) => row.folded[column]));
  return columns.some(isArm) || !rows.some((row) => row.predicted_on_arm) ? columns : [...columns, predicted];
}

// A mark for each device of a family, filled if the test failed on it.
function deviceMarks(row, column) {
  const ran = data.columns[column].machines.filter((i) => row.cells[i]);
  const failed = ran.filter((i) => row.cells[i].forbidden);
  const mark = (i) => el("i", { class: failed.includes(i) ? "failed" : "", title: data.machines[i].label });
  if (data.columns[column].machines.length === 1 || ran.length > 60) return null;
  return el("small", { class: "marks" }, ran.map(mark));
}

function seenWords(cell) {
  if (cell.median) return `median; ${cell.median.failed} of ${cell.median.ran} saw it`;
  return cell.forbidden ? short(cell.forbidden) + " seen" : "not seen";
}

function cellView(row, column) {
  const cell = row?.folded[column];
  if (!cell && row?.predicted_on_arm && isArm(column))
    return el("td", {}, el("div", { class: "cell missing prediction" }, row.predicted_on_arm, el("small", {}, "predicted")));
  if (!cell) return el("td", {}, el("div", { class: "cell missing" }, "not run"));
  // Unlike machines never make one percentage.
  const { forbidden, iterations } = cell.median ?? cell;
  const bad = forbidden || cell.stuck;
  const note = cell.verdict && cell.verdict !== "seen" ? cell.words.verdict : seenWords(cell);
  return el("td", {}, el("button", {
    class: `cell ${bad ? "" : "zero"} ${cell.deadlock ? "deadlock" : cell.verdict ?? ""}`,
    style: bad ? heatStyle(bad / iterations) : "",
    title: `${titleOf(row)}: ${commas(cell.forbidden)} of ${commas(cell.iterations)}`,
    click: () => openDetail(row, column),
  }, bad ? percent(bad, iterations) : "0", el("small", {}, cell.deadlock ?? note), cell.forbidden > 0 && deviceMarks(row, column)));
}

function heatMap(rows, column) {
  const fences = distinct(rows.map((row) => row.fence));
  const line = (order) => el("tr", {}, el("th", { scope: "row" }, order),
    fences.map((fence) => cellView(rows.find((row) => row.order === order && row.fence === fence), column)));
  return el("figure", { class: "panel" }, el("figcaption", {}, columnTitle(column)), el("table", { class: "map" },
    el("tr", {}, el("th", {}), fences.map((fence) => el("th", { scope: "col" }, fenceWords(fence)))),
    distinct(rows.map((row) => row.order)).map(line)));
}

function gridsView(grids) {
  const forbidden = (rows) => rows.flatMap((row) => row.folded).find((cell) => cell?.forbidden_outcome);
  const subtitle = (rows) => forbidden(rows) && el("span", { class: "soft" }, ` ${forbidden(rows).words.question}`);
  return el("div", { class: "tests" }, grids.map((rows) => el("section", { class: "test" }, el("h2", {}, rows[0].test, subtitle(rows)),
    el("div", { class: "maps" }, columnsOf(rows).map((column) => heatMap(rows, column))))));
}

// Drawn a page at a time, since a log can hold tens of thousands of tests.
function listView(rows) {
  const columns = columnsOf(rows);
  const body = el("tbody", {});
  const status = el("p", { class: "soft", id: "shown" });
  const more = el("button", { class: "control", click: () => draw(body.children.length + pageSize) }, "Show more");
  const filter = el("input", { class: "control", id: "filter", type: "search", placeholder: "Filter by name", "aria-label": "Filter by name", input: () => draw(pageSize) });
  const failed = (row) => row.cells.some((cell) => cell?.forbidden);
  const sorted = rows.length > pageSize ? [...rows].sort((a, b) => failed(b) - failed(a)) : rows;
  function draw(count) {
    const matching = sorted.filter((row) => row.test.toLowerCase().includes(filter.value.toLowerCase()));
    body.replaceChildren(...matching.slice(0, count).map((row) =>
      el("tr", {}, el("th", { scope: "row" }, titleOf(row)), columns.map((column) => cellView(row, column)))));
    status.textContent = `Showing ${commas(body.children.length)} of ${commas(matching.length)} tests.`;
    more.hidden = matching.length <= count;
  }
  draw(pageSize);
  return el("section", {}, el("h2", {}, "Tests"), rows.length > 12 && filter, status,
    el("div", { class: "scroll" }, el("table", { class: "list", style: `min-width:${7 + 6 * columns.length}rem;max-width:${20 + 12 * columns.length}rem` },
      el("thead", {}, el("tr", {}, el("th", {}), columns.map((column) => el("th", { scope: "col" }, columnTitle(column))))), body)), more);
}

function placementCharts() {
  const charts = data.rows.flatMap((row) => row.folded.map((cell, i) => {
    if (!cell?.placements || !cell.forbidden) return null;
    const rate = (placement) => placement.forbidden / (placement.seconds || 1);
    const best = Math.max(...cell.placements.map(rate));
    return el("figure", { class: "panel" }, el("figcaption", {}, titleOf(row) + (data.columns.length > 1 ? ` on ${data.columns[i].label}` : "")),
      bars(cell.placements.map((placement) => [placement.name, rate(placement) / best, `${short(rate(placement))}/s`, false])));
  })).filter(Boolean);
  return charts.length > 0 && el("section", { id: "placements" }, el("h2", {}, "Where the threads run"),
    el("p", { class: "soft" }, "Forbidden outcomes a second under each placement; the heat maps add them up."), el("div", { class: "maps" }, charts));
}

function keyView() {
  const swatch = (name, words) => el("span", { class: `swatch ${name}` }, words);
  const labels = ["less", "0.001%", "0.01%", "0.1%", "1%", "10% or more"];
  const shares = [1e-7, 2e-5, 2e-4, 2e-3, 2e-2, 0.2];
  return el("div", { class: "key" },
    el("span", {}, labels.map((label, i) => el("span", { class: "swatch", style: heatStyle(shares[i]) }, label))),
    el("span", {}, swatch("guaranteed", data.verdict_words.guaranteed + ": C++ or the architecture rules it out"),
      swatch("hidden_by_cpu", data.verdict_words.hidden_by_cpu), swatch("zero", "other zeros prove nothing"),
      swatch("missing prediction", "predicted by the model: no measurement")));
}

function drawPage() {
  const byTest = new Map();
  for (const row of data.rows) byTest.set(row.test, [...(byTest.get(row.test) ?? []), row]);
  const grids = [...byTest.values()].filter((rows) => rows.length > 1);
  const singles = [...byTest.values()].filter((rows) => rows.length === 1).flat();
  const lead = [...data.differences, ...data.findings];
  const items = (lines) => el("ul", {}, lines.map((line) => el("li", {}, line)));
  const describe = (m) => [m.label + (isForeign(m) ? " †" : ""), m.arch, m.kernel, m.compiler, m.flags].filter(Boolean).join(", ") + ". " + m.provenance;
  document.getElementById("report").replaceChildren(el("div", {},
    el("h1", {}, data.machines.length === 1 ? `Memory reordering on ${data.machines[0].label}` : "Memory reordering, machine by machine"),
    data.machines.filter((m) => m.emulated).map((m) => el("p", { class: "alarm" }, `${m.label}: an emulator shows its host's reorderings. This is no evidence about real hardware.`)),
    items(lead.slice(0, 8)), lead.length > 8 && el("details", {}, el("summary", {}, `${lead.length - 8} more`), items(lead.slice(8))),
    el("p", { class: "soft" }, "Each cell shows how often the forbidden outcome happened, on a log scale.",
      data.machines.some(isForeign) && " † marks figures from another harness, whose rates are not comparable.",
      el("span", { class: "screen-only" }, " Click a cell for its histogram, code, cost and explanation.")),
    keyView(), gridsView(grids), singles.length > 0 && listView(singles), placementCharts(),
    el("h2", {}, "Machines"), el("div", { class: "soft" }, items(data.columns.flatMap(machinesOf).map(describe)))));
}

document.getElementById("detail").addEventListener("click", (event) => event.target.id === "detail" && event.target.close());
drawPage();
