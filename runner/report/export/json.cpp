// JSON for `run`, `check`, `fix` and `compare`.
#include "base/support/lookup.hpp"
#include "record/file/json_fields.hpp"
#include "record/file/result_file.hpp"
#include "record/verdict.hpp"
#include "report/export/comparison_json.hpp"
#include "report/export/formats.hpp"
#include "report/phrases/comparison_wording.hpp"
#include "report/phrases/proof_words.hpp"
#include "report/story/narrator.hpp"
#include "report/story/program_words.hpp"
#include "report/story/repair_words.hpp"

namespace fenceline::report {

namespace {

Json prediction_value(const Prediction& prediction) {
  Json value = to_json_value(prediction);
  if (!prediction.allowed && !prediction.undefined) value["meaning"] = doubt_words(prediction);
  return value;
}

const char* status_name(const RepairRecord& repair) {
  constexpr std::array statuses{"not_needed", "found", "wrong_under_sc", "impossible", "no_answer"};
  return statuses.at(static_cast<std::size_t>(repair.status));
}

void add_proof(Json& value, const ProgramProof& proof, const std::optional<BufferingRace>& race) {
  value["exhaustive"] = proof.is_complete();
  if (proof.runs > 0) value["proof_runs"] = proof.runs;
  if (const std::string gap = proof_gap_words(proof, "give it a longer -t"); !gap.empty()) value["unproved"] = gap;
  if (!race) return;
  const auto place = [](const SourcePlace& at) { return Json{{"file", at.file}, {"line", at.line}}; };
  value["load_buffering"] =
      Json{{"load", place(race->load)}, {"store", place(race->store)}, {"meaning", buffering_words(race, proof)}};
}

Json program_value(const ProgramCheck& check) {
  Json value{{"test", check.file},      {"failure", nullptr},       {"executions", check.executions - check.discarded},
             {"seed", check.seed},      {"seconds", check.seconds}, {"meaning", program_check_words(check)},
             {"outputs", Json::array()}};
  value["file"] = check.file;
  add_proof(value, check.proof, check.buffering_race);
  if (check.failure) {
    value["failure"] = failure_names.at(static_cast<std::size_t>(*check.failure));
    value["failing_seed"] = check.failing_seed;
    value["explanation"] = to_json_value(narrate(check.finding));
  }
  for (const ProgramOutput& output : check.outputs) {
    Json& entry =
        value["outputs"].emplace_back(Json{{"text", output.text}, {"count", output.count}, {"seed", output.seed}});
    if (output.needs_weak_memory) entry["weak"] = true;
    if (output.is_cut) entry["cut"] = true;
  }
  if (check.has_more_outputs) value["more_outputs"] = true;
  for (const AllowedRace& allowed : check.allowed_races)
    for (const ProgramFailure& race : allowed.races)
      value["allowed_races"].push_back(
          Json{{"pattern", allowed.pattern}, {"file", race.place.file}, {"line", race.place.line}});
  if (check.stop != Cause::none) value["stopped"] = stop_words(check);
  if (const Strings cautions = cautions_of(check); !cautions.empty()) value["cautions"] = cautions;
  return value;
}

}  // namespace

Json cell_value(const std::optional<ComparedCell>& cell) {
  if (!cell) return nullptr;
  Json value = to_json_value(worded(*cell));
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

Json comparison_value(const Comparison& comparison, Json (*machine_cell)(const std::optional<ComparedCell>&)) {
  Json machines = Json::array();
  for (const ComparedMachine& machine : comparison.machines) {
    machines.push_back(to_json_value(worded(machine)));
    machines.back()["label"] = machine.label;
    machines.back()["provenance"] = provenance_words(machine);
  }
  Json rows = Json::array();
  for (const ComparedRow& row : comparison.rows) {
    Json predictions = Json::array();
    Json cells = Json::array();
    for (const Prediction& prediction : row.predictions) predictions.push_back(prediction_value(prediction));
    for (const auto& cell : row.cells) cells.push_back(machine_cell(cell));
    Json& value = rows.emplace_back(Json{{"test", row.test},
                                         {"order", row.order},
                                         {"fence", row.fence},
                                         {"by_name_only", row.by_name_only},
                                         {"predictions", nullptr},
                                         {"cells", nullptr}});
    value["predictions"] = std::move(predictions);
    value["cells"] = std::move(cells);
    if (const std::string words = arm_outlook_words(row); !words.empty()) value["predicted_on_arm"] = words;
  }
  Json value{{"format", "fenceline-comparison"},
             {"version", 1},
             {"differences", differences_of(comparison)},
             {"machines", machines}};
  value["rows"] = std::move(rows);
  Json& columns = value["columns"] = Json::array();
  for (const ComparedColumn& column : comparison.columns)
    columns.push_back({{"label", column.label}, {"family", column.family}, {"machines", column.machines}});
  return value;
}

std::string run_json(const Results& results) { return write_results(results); }

std::string check_json(const std::vector<CheckRecord>& checks, const std::vector<ProgramCheck>& programs) {
  Json list = Json::array();
  for (const CheckRecord& check : checks) {
    Json& value = list.emplace_back(Json{{"test", check.test}, {"order", check.order}, {"fence", check.fence}});
    if (!check.file.empty()) value["file"] = check.file;
    value.update(prediction_value(check.prediction));
    if (!check.fault.empty()) value["fault"] = check.fault;
    if (check.starvation) value["starves"] = to_json_value(check.starvation->starves);
    if (check.starvation && !check.starvation->doubt.empty()) value["starvation_doubt"] = check.starvation->doubt;
    Json& states = value["states"] = Json::array();
    for (const Outcome& state : check.states) states.push_back(state.state);
  }
  for (const ProgramCheck& check : programs) list.push_back(program_value(check));
  return json_text(Json{{"checks", std::move(list)}});
}

std::string program_repair_json(const ProgramCheck& before, const RepairRecord& repair) {
  Json value{{"test", before.file},
             {"status", status_name(repair)},
             {"meaning", program_repair_words(before, repair)},
             {"before", program_value(before)},
             {"executions", repair.executions},
             {"changes", Json::array()}};
  for (const Change& change : repair.changes) {
    Json& entry = value["changes"].emplace_back(Json{{"kind", "stronger_order"},
                                                     {"file", change.place.file},
                                                     {"line", change.place.line},
                                                     {"operation", change.operation},
                                                     {"order", change.order}});
    if (!change.variable.empty()) entry["variable"] = change.variable;
    if (change.column > 0) entry["column"] = change.column;
    if (!change.failure_order.empty()) entry["failure_order"] = change.failure_order;
  }
  add_proof(value, repair.proof, repair.buffering_race);
  if (repair.status == RepairRecord::Status::found) value["minimal"] = repair.is_minimal;
  if (repair.obstacle) value["explanation"] = to_json_value(narrate(*repair.obstacle));
  return json_text(value);
}

std::string repair_json(const std::string& test, const RepairRecord& repair) {
  Json value{{"test", test},
             {"model", repair.model},
             {"status", status_name(repair)},
             {"meaning", repair_summary(repair)},
             {"cheapest", repair.proven_cheapest},
             {"holds_for_two_entries", repair.holds_for_two_entries},
             {"changes", Json::array()}};
  for (const Change& change : repair.changes) {
    Json& entry = value["changes"].emplace_back(
        Json{{"kind", change.kind == Change::Kind::new_fence ? "new_fence" : "stronger_order"},
             {"line", change.place.line},
             {"order", change.order}});
    if (!change.shared_in.empty()) entry["shared_in"] = change.shared_in;
    for (const ThreadLine& use : change.reaches)
      entry["reaches"].push_back(Json{{"thread", use.thread}, {"line", use.place.line}});
  }
  if (!repair.bound.empty()) value["bound"] = repair.bound;
  if (repair.status == RepairRecord::Status::found) value["repaired"] = repair.after;
  return json_text(value);
}

std::string comparison_json(const Comparison& comparison) {
  return json_text(comparison_value(comparison, cell_value));
}

}  // namespace fenceline::report
