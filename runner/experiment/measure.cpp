#include "experiment/measure.hpp"

#include <fmt/format.h>

#include <cmath>
#include <csignal>
#include <cstring>

#include "base/machine/scheduler.hpp"
#include "base/support/errors.hpp"
#include "base/support/process.hpp"
#include "experiment/engine_record.hpp"
#include "experiment/predict.hpp"
#include "record/json_fields.hpp"

namespace fenceline::hardware {

// A child hands its measurement back as JSON: the run as a result file has it, and what the next run inherits.
void fields(record::Is<Pace> auto& r, auto& field) {
  field("offset", r.offset, record::Presence::required);
  field("drag", r.drag, record::Presence::required);
  field("clog", r.clog, record::Presence::required);
  field("cold_clog", r.cold_clog, record::Presence::required);
}

void fields(record::Is<Setting> auto& r, auto& field) {
  field("spacing", r.spacing, record::Presence::required);
  field("together", r.together, record::Presence::required);
  field("batch", r.batch, record::Presence::required);
  field("burst", r.burst, record::Presence::required);
  field("period", r.period, record::Presence::required);
  field("barrier_start", r.barrier_start, record::Presence::required);
  field("scattered", r.scattered, record::Presence::required);
  field("swept_thread", r.swept_thread, record::Presence::required);
  field("sweep", r.sweep, record::Presence::required);
  field("paces", r.paces, record::Presence::required);
  field("shuffle", r.shuffle, record::Presence::required);
  field("owners", r.owners, record::Presence::required);
}

void fields(record::Is<SettingRecord> auto& r, auto& field) {
  field("setting", r.setting, record::Presence::required);
  field("iterations", r.iterations, record::Presence::required);
  field("forbidden", r.forbidden, record::Presence::required);
}

}  // namespace fenceline::hardware

namespace fenceline::experiment {

void fields(record::Is<Measurement> auto& r, auto& field) {
  field("run", r.run, record::Presence::required);
  field("fruitful", r.fruitful, record::Presence::required);
  field("crowded", r.crowded, record::Presence::required);
  field("clocks_disagree", r.clocks_disagree, record::Presence::required);
}

namespace {

std::string_view likely_cause(int signal) {
  switch (signal) {
    case SIGSEGV:
    case SIGBUS: return ": a wild address";
    case SIGILL:
    case SIGTRAP:
    case SIGFPE: return ": a subscript out of range, a division by zero, or an instruction that this processor lacks";
    default: return "";
  }
}

}  // namespace

Measurement measure(record::RunRecord run, const language::Test& test, const LoadedKernel& loaded,
                    const Topology& topology, const Placement& placement, const hardware::RunControl& control,
                    bool with_cost) {
  const auto run_here = [&] {
    const hardware::EngineResult result = hardware::run_kernel(loaded.kernel, topology, placement, control);

    record_engine_result(run, placement, result,
                         [&](const hardware::RawState& raw) { return outcome_of(test, typed_state(test, raw)); });
    if (const auto cost = with_cost ? hardware::measure_cost(loaded.kernel) : std::nullopt)
      run.cost_ns = std::round(*cost * 100) / 100;
    if (run.twin) run.twin->faced = result.facts.under_inherited;
    return Measurement{std::move(run), result.fruitful, result.facts.crowded, result.facts.clocks_disagree};
  };
  if (loaded.built_in && !loaded.kernel.may_fault) return run_here();
  const ProcessResult child = run_isolated([&] {
    end_with_parent();
    return record::json_text(record::to_json_value(run_here()), -1);
  });
  if (child.signal != 0)
    throw BadInput(fmt::format("it crashed ({}){}", strsignal(child.signal), likely_cause(child.signal)));

  const record::Json answer = record::Json::parse(child.output, nullptr, false);
  if (answer.is_discarded()) throw BadInput("it damaged its own results: a wild address?");
  return record::from_json_value<Measurement>(answer);
}

}  // namespace fenceline::experiment
