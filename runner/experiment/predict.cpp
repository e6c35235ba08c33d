#include "experiment/predict.hpp"

#include <fmt/format.h>

#include <atomic>

#include "dialects/dialects.hpp"
#include "experiment/catalogue.hpp"
#include "machine/scheduler.hpp"
#include "support/lookup.hpp"
#include "syntax/print.hpp"

namespace fenceline {
namespace {

// Each search may hold 256 MB of states.
constexpr int most_parallel_searches = 4;

struct Checked {
  std::vector<CheckRecord> records;
  Strings warnings;
  Strings errors;
};

std::vector<const Model*> models_for(const Dialect& dialect, const CheckRequest& request) {
  if (!request.models.empty()) return request.models;
  if (request.herd7_default) return {&model_named(dialect.herd7_model)};
  std::vector<const Model*> models;
  for (const Model* model : all_models())
    if (applies_to(*model, dialect) && (model->is_asked_by_default || model->name == dialect.promised_by))
      models.push_back(model);
  return models;
}

std::vector<Outcome> listed_states(const Program& program, const Exploration& exploration) {
  std::vector<Outcome> states;
  std::set<std::string> listed;
  for (const State& state : exploration.states) {
    Outcome outcome = outcome_of(program, state);
    outcome.count = 1;
    if (outcome.is_final_state() && listed.insert(outcome.state).second) states.push_back(std::move(outcome));
  }
  return states;
}

void check_job(const Job& job, int row, const CheckRequest& request, Checked& checked) {
  const Program& program = job.program;
  for (const Model* model : models_for(*program.dialect, request)) {
    try {
      const Exploration exploration = explore(program, *model, Goal::all_states, request.limits);
      checked.records.push_back({program.name, name_of(job.variant.order), name_of(job.variant.fence),
                                 condition_text(program), prediction_from(*model, exploration),
                                 listed_states(program, exploration), row, exploration.fault.text});
      if (!request.asks_about_starvation) continue;
      const Starvation starvation = explore_starvation(program, *model, request.limits);
      checked.records.back().starvation = {starvation.starves, starvation.doubt};
    } catch (const std::runtime_error& error) {
      add_once(checked.errors, std::string(error.what()));
    }
  }
}

// A part of the work for one thread: a file, or one variant of a catalogue test, which may take long by itself.
struct Part {
  const TestSource* source = nullptr;
  VariantLists lists;
};

std::vector<Part> divide(std::span<const TestSource> sources, const VariantLists& lists) {
  std::vector<Part> parts;
  for (const TestSource& source : sources) {
    if (!source.entry) {
      parts.push_back({&source, lists});
      continue;
    }
    for (const Job& job : make_jobs(read_tests({&source, 1}, {}), lists, {}))
      parts.push_back({&source, {{job.variant.order}, {job.variant.fence}}});
  }
  return parts;
}

// Reading a small file takes as long as checking it, and a program that is dropped at once leaves its memory warm.
Checked check_part(const Part& part, const CheckRequest& request) {
  Checked checked;
  const Messages later{[&](const std::string& text) { checked.warnings.push_back(text); },
                       [&](const std::string& text) { checked.errors.push_back(text); }};
  int row = 0;
  for (const Job& job : make_jobs(read_tests({part.source, 1}, later), part.lists, later))
    check_job(job, row++, request, checked);
  return checked;
}

Prediction quick_prediction(const Program& program, std::string_view model) {
  return prediction_from(model_named(model), explore(program, model_named(model), Goal::all_states, {.seconds = 1}));
}

std::optional<Program> catalogue_program(const ComparedRow& row) {
  const CatalogueEntry* entry = find_named(catalogue(), row.test);
  if (!entry || !has(order_choice_names, row.order) || !has(fence_choice_names, row.fence)) return std::nullopt;
  const Program written = load(*entry);
  if (condition_shape(row.condition) != condition_shape(condition_text(written))) return std::nullopt;
  const VariantLists lists = parse_variant_lists(row.order, row.fence);
  const Variant variant{lists.orders[0], lists.fences[0]};
  // A log's "SB" has no fences, and the catalogue's file has.
  return rewrite(written, variant == Variant{} ? unfenced : variant);
}

std::optional<Program> recorded_program(const ComparedRow& row) {
  const auto* cell = find_first(row.cells, [](const auto& c) { return c && !c->total.source.empty(); });
  if (!cell) return std::nullopt;
  try {
    Program program = parse_litmus((*cell)->total.source, row.test).program;
    return program.dialect->is_assembly() ? std::nullopt : std::optional(std::move(program));
  } catch (const std::runtime_error&) {
    // Its counts are good even if its source is not; the prediction stays unknown.
    return std::nullopt;
  }
}

}  // namespace

Prediction prediction_from(const Model& model, const Exploration& exploration) {
  return {std::string(model.name), exploration.allowed(), exploration.deadlock,
          exploration.undefined(), exploration.bound,     exploration.limit};
}

Outcome outcome_of(const Program& program, const State& state) {
  if (!holds(program.filter, state)) return outcome_of_kind(Outcome::Kind::filtered);
  return {state_text(program, state), 0, is_forbidden(program, state)};
}

Expectation expectation_from(const Program& program, const Model& model, const Exploration& exploration) {
  Expectation expectation{prediction_from(model, exploration)};
  expectation.fault = exploration.fault.text;
  for (const State& state : exploration.states) {
    Outcome outcome = outcome_of(program, state);
    expectation.may_be_filtered |= !outcome.is_final_state();
    if (outcome.is_final_state()) expectation.states.insert(std::move(outcome.state));
  }
  return expectation;
}

std::vector<const Model*> parse_model_list(std::string_view text) {
  std::vector<const Model*> models;
  if (lower_case(text) == "all") return models;
  for (const std::string& name : split(text, ',')) add_once(models, &model_named(trim(name)));
  return models;
}

std::vector<CheckRecord> check_tests(std::span<const TestSource> sources, const VariantLists& lists,
                                     const CheckRequest& request, const Messages& messages) {
  const std::vector<Part> parts = divide(sources, lists);
  std::vector<Checked> checked(parts.size());
  std::atomic<int> next{0};
  run_in_parallel(std::min({count_of(parts), threads_worth_starting(), most_parallel_searches}), [&] {
    for (int part = next++; part < count_of(parts) && !request.limits.is_interrupted(); part = next++)
      checked[part] = check_part(parts[part], request);
  });
  std::vector<CheckRecord> records;
  for (Checked& part : checked) {
    for (const std::string& warning : part.warnings) messages.warn(warning);
    for (const std::string& error : part.errors) messages.error(error);
    const int first_row = records.empty() ? 0 : records.back().row + 1;
    for (CheckRecord& record : part.records) records.emplace_back(std::move(record)).row += first_row;
  }
  return records;
}

void add_predictions(Comparison& comparison) {
  for (ComparedRow& row : comparison.rows) {
    const std::optional<Program> from_catalogue = row.predictions.empty() ? catalogue_program(row) : std::nullopt;
    if (from_catalogue)
      for (const char* name : {"sc", "tso", "armv8", "c++"})
        row.predictions.push_back(quick_prediction(*from_catalogue, name));
    if (arm_outlook(row) != ArmOutlook::unknown || prediction_of(row.predictions, "armv8")->allowed != false) continue;
    if (const std::optional<Program> program = from_catalogue ? from_catalogue : recorded_program(row))
      row.with_ldapr = quick_prediction(*program, "armv8-rcpc");
  }
}

}  // namespace fenceline
