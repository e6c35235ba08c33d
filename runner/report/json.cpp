// JSON for `check` and `compare`, and the HTML page, which draws itself from the latter.
#include "report/report.hpp"
#include "report/wording.hpp"
#include "results/json_fields.hpp"
#include "results/verdict.hpp"
#include "support/lookup.hpp"
#include "support/resources.hpp"

namespace fenceline {

Resources page_files();

namespace {

Json prediction_value(const Prediction& prediction) {
  Json value = to_json_value(prediction);
  if (!prediction.allowed && !prediction.undefined) value["meaning"] = doubt_words(prediction);
  return value;
}

Json cell_value(const std::optional<ComparedCell>& cell) {
  if (!cell) return nullptr;
  Json value = to_json_value(cell->total);
  value["runs"] = cell->runs;
  if (can_deadlock(cell->total)) value["deadlock"] = has_deadlock_in_model(cell->total) ? "can deadlock" : "stuck";
  for (std::size_t i = 0; i < cell->total.outcomes.size(); ++i)
    if (cell->total.outcomes[i].kind == Outcome::Kind::stuck) value["outcomes"][i]["stuck"] = true;
  if (cell->total.forbidden == 0 && !cell->total.model.empty()) value["evidence"] = evidence_words(cell->total);
  for (const ComparedCell::PlacementTotal& placement : cell->placements)
    if (cell->placements.size() > 1)
      value["placements"].push_back({{"name", placement.name},
                                     {"iterations", placement.iterations},
                                     {"forbidden", placement.forbidden},
                                     {"seconds", placement.seconds}});
  return value;
}

Json comparison_value(const Comparison& comparison) {
  Json machines = Json::array();
  for (const ComparedMachine& machine : comparison.machines) {
    machines.push_back(to_json_value(machine.record));
    machines.back()["label"] = machine.label;
    machines.back()["provenance"] = provenance_words(machine.record);
  }
  Json rows = Json::array();
  for (const ComparedRow& row : comparison.rows) {
    Json predictions = Json::array();
    Json cells = Json::array();
    for (const Prediction& prediction : row.predictions) predictions.push_back(prediction_value(prediction));
    for (const auto& cell : row.cells) cells.push_back(cell_value(cell));
    Json& value = rows.emplace_back(Json{{"test", row.test},
                                         {"order", row.order},
                                         {"fence", row.fence},
                                         {"by_name_only", row.by_name_only},
                                         {"predictions", nullptr},
                                         {"cells", nullptr}});
    value["predictions"] = std::move(predictions);
    value["cells"] = std::move(cells);
  }
  Json value{{"format", "fenceline-comparison"},
             {"version", 1},
             {"differences", comparison.differences},
             {"machines", machines}};
  value["rows"] = std::move(rows);
  return value;
}

}  // namespace

std::string check_json(const std::vector<CheckRecord>& checks) {
  Json list = Json::array();
  for (const CheckRecord& check : checks) {
    Json& value = list.emplace_back(Json{{"test", check.test}, {"order", check.order}, {"fence", check.fence}});
    value.update(prediction_value(check.prediction));
    if (!check.fault.empty()) value["fault"] = check.fault;
    Json& states = value["states"] = Json::array();
    for (const Outcome& state : check.states) states.push_back(state.state);
  }
  return json_text(Json{{"checks", std::move(list)}});
}

std::string comparison_json(const Comparison& comparison) { return json_text(comparison_value(comparison)); }

std::string comparison_html(const Comparison& comparison, const Strings& findings) {
  Json data = comparison_value(comparison);
  data["findings"] = findings;
  const Resources files = page_files();
  const auto file = [&](std::string_view name) { return find_named(files, name)->text; };
  std::string scripts;
  for (const char* name : {"dom.js", "witness.js", "detail.js", "overview.js"}) scripts += file(name);
  const std::string page =
      replace_all(replace_all(std::string(file("page.html")), "/*STYLE*/", file("page.css")), "/*SCRIPT*/", scripts);
  // Last, so that nothing in users' text is taken for a marker; and with no '<', it cannot end its element.
  return replace_all(page, "/*DATA*/", replace_all(json_text(data, -1), "<", "\\u003c"));
}

}  // namespace fenceline
