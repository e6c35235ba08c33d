#include "experiment/check/predict.hpp"

#include <fmt/format.h>

#include <atomic>

#include "base/machine/processor.hpp"
#include "base/machine/scheduler.hpp"
#include "base/support/errors.hpp"
#include "base/support/lookup.hpp"
#include "experiment/selection/catalogue.hpp"
#include "language/dialects/dialects.hpp"
#include "language/syntax/print.hpp"

namespace fenceline::experiment {
namespace {

// Each search may hold 256 MB of states.
constexpr int most_parallel_searches = 4;

struct Checked {
  std::vector<record::CheckRecord> records;
  Strings warnings;
  Strings errors;
};

std::vector<const checker::Model*> models_for(const language::Dialect& dialect, const CheckRequest& request) {
  if (!request.models.empty()) return request.models;
  if (request.herd7_default) return {&checker::model_named(dialect.herd7_model)};
  std::vector<const checker::Model*> models;
  for (const checker::Model* model : checker::all_models())
    if (checker::applies_to(*model, dialect) && (model->is_asked_by_default || model->name == dialect.promised_by))
      models.push_back(model);
  return models;
}

std::vector<record::Outcome> listed_states(const language::Test& test, const checker::Exploration& exploration) {
  std::vector<record::Outcome> states;
  std::set<std::string> listed;
  for (const language::State& state : exploration.states) {
    record::Outcome outcome = outcome_of(test, state);
    outcome.count = 1;
    if (outcome.is_final_state() && listed.insert(outcome.state).second) states.push_back(std::move(outcome));
  }
  return states;
}

bool is_leading(const checker::Model& model, const language::Dialect& dialect) {
  if (dialect.is_assembly()) return model.architecture == dialect.architecture;
  return model.name == dialect.promised_by || (!model.architecture.empty() && model.is_asked_by_default);
}

record::CheckRecord check_record(const Job& job, const checker::Model& model, const checker::Exploration& exploration) {
  return {.test = job.test.name,
          .order = name_of(job.variant.order),
          .fence = name_of(job.variant.fence),
          .condition = condition_text(job.test),
          .prediction = prediction_from(model, exploration),
          .states = listed_states(job.test, exploration),
          .fault = exploration.fault.text,
          .model_meaning = std::string(model.meaning),
          .states_visited = exploration.states_visited,
          .file = job.file,
          .forbidden_name = job.test.forbidden_name,
          .forbidden_outcome = forbidden_text(job),
          .is_leading = is_leading(model, *job.test.dialect)};
}

void check_job(const Job& job, int row, const CheckRequest& request, Checked& checked) {
  for (const checker::Model* model : models_for(*job.test.dialect, request)) {
    const std::optional<language::Test> translated = language::in_language(job.test, model->language);
    const language::Test& test = translated ? *translated : job.test;
    try {
      const checker::Exploration exploration =
          checker::explore(test, *model, checker::Goal::all_states, request.limits);
      checked.records.emplace_back(check_record(job, *model, exploration)).row = row;
      if (!request.asks_about_starvation) continue;
      const checker::Starvation starvation = checker::explore_starvation(test, *model, request.limits);
      checked.records.back().starvation = {starvation.starves, starvation.doubt};
    } catch (const Error& error) {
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

// Reading a small file takes as long as checking it, and a test that is dropped at once leaves its memory warm.
Checked check_part(const Part& part, const CheckRequest& request) {
  Checked checked;
  const Messages later{[&](const std::string& text) { checked.warnings.push_back(text); },
                       [&](const std::string& text) { checked.errors.push_back(text); }};
  int row = 0;
  for (const Job& job : make_jobs(read_tests({part.source, 1}, later), part.lists, later))
    check_job(job, row++, request, checked);
  return checked;
}

record::Prediction quick_prediction(const language::Test& test, std::string_view model) {
  return prediction_from(checker::model_named(model), checker::explore(test, checker::model_named(model),
                                                                       checker::Goal::all_states, {.seconds = 1}));
}

std::optional<language::Test> catalogue_test(const record::ComparedRow& row) {
  const CatalogueEntry* entry = find_named(catalogue(), row.test);
  if (!entry || !has(language::order_choice_names, row.order) || !has(language::fence_choice_names, row.fence))
    return std::nullopt;
  const language::Test written = load(*entry);
  if (!written.dialect->is_portable()) return std::nullopt;
  if (record::condition_shape(row.condition) != record::condition_shape(language::condition_text(written)))
    return std::nullopt;
  const VariantLists lists = parse_variant_lists(row.order, row.fence);
  const language::Variant variant{lists.orders[0], lists.fences[0]};
  // A log's "SB" has no fences, and the catalogue's file has.
  return language::rewrite(written, variant == language::Variant{} ? language::unfenced : variant);
}

std::optional<language::Test> recorded_test(const record::ComparedRow& row) {
  const auto* cell = find_first(row.cells, [](const auto& c) { return c && !c->total.source.empty(); });
  if (!cell) return std::nullopt;
  try {
    language::Test test = language::parse_litmus((*cell)->total.source, row.test).test;
    return test.dialect->is_portable() ? std::optional(std::move(test)) : std::nullopt;
  } catch (const Error&) {
    // Its counts are good even if its source is not; the prediction stays unknown.
    return std::nullopt;
  }
}

}  // namespace

record::Prediction prediction_from(const checker::Model& model, const checker::Exploration& exploration) {
  return {std::string(model.name), exploration.allowed(), exploration.deadlock,
          exploration.undefined(), exploration.bound,     exploration.limit};
}

record::CheckRecord check_interleavings(const Job& job, SearchLimits limits) {
  const checker::Model& sc = checker::sequential_consistency();
  return check_record(job, sc, checker::explore(job.test, sc, checker::Goal::all_states, limits));
}

const checker::Model& processor_model(AcquireLoad acquire_load) {
  return acquire_load == AcquireLoad::ldapr ? checker::model_named("armv8-rcpc")
                                            : checker::model_of_architecture(native_architecture);
}

Strings model_names() {
  Strings names;
  for (const checker::Model* model : checker::all_models()) names.emplace_back(model->name);
  return names;
}

record::Outcome outcome_of(const language::Test& test, const language::State& state) {
  if (!language::holds(test.filter, state)) return record::outcome_of_kind(record::Outcome::Kind::filtered);
  return {.state = language::state_text(test, state),
          .forbidden = language::is_forbidden(test, state),
          .name = language::outcome_name(test, state)};
}

record::Expectation expectation_from(const language::Test& test, const checker::Model& model,
                                     const checker::Exploration& exploration) {
  record::Expectation expectation{prediction_from(model, exploration)};
  expectation.fault = exploration.fault.text;
  for (const language::State& state : exploration.states) {
    record::Outcome outcome = outcome_of(test, state);
    expectation.may_be_filtered |= !outcome.is_final_state();
    if (outcome.is_final_state()) expectation.states.insert(std::move(outcome.state));
  }
  return expectation;
}

std::vector<const checker::Model*> parse_model_list(std::string_view text) {
  std::vector<const checker::Model*> models;
  if (lower_case(text) == "all") return models;
  for (const std::string& name : split(text, ',')) add_once(models, &checker::model_named(trim(name)));
  return models;
}

std::vector<record::CheckRecord> check_tests(std::span<const TestSource> sources, const VariantLists& lists,
                                             const CheckRequest& request, const Messages& messages) {
  const std::vector<Part> parts = divide(sources, lists);
  std::vector<Checked> checked(parts.size());
  std::atomic<int> next{0};
  run_in_parallel(std::min({count_of(parts), threads_worth_starting(), most_parallel_searches}), [&] {
    for (int part = next++; part < count_of(parts) && !request.limits.is_interrupted(); part = next++)
      checked[part] = check_part(parts[part], request);
  });
  std::vector<record::CheckRecord> records;
  for (Checked& part : checked) {
    for (const std::string& warning : part.warnings) messages.warn(warning);
    for (const std::string& error : part.errors) messages.error(error);
    const int first_row = records.empty() ? 0 : records.back().row + 1;
    for (record::CheckRecord& record : part.records) records.emplace_back(std::move(record)).row += first_row;
  }
  return records;
}

void add_predictions(record::Comparison& comparison) {
  for (record::ComparedRow& row : comparison.rows) {
    const std::optional<language::Test> from_catalogue = row.predictions.empty() ? catalogue_test(row) : std::nullopt;
    if (from_catalogue)
      for (const char* name : {"sc", "tso", "armv8", "c++"})
        row.predictions.push_back(quick_prediction(*from_catalogue, name));
    if (record::arm_outlook(row) != record::ArmOutlook::unknown ||
        record::prediction_of(row.predictions, "armv8")->allowed != false)
      continue;
    if (const std::optional<language::Test> test = from_catalogue ? from_catalogue : recorded_test(row))
      row.with_ldapr = quick_prediction(*test, "armv8-rcpc");
  }
  record::judge_foreign_zeros(comparison);
}

}  // namespace fenceline::experiment
