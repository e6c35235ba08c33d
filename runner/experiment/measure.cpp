#include "experiment/measure.hpp"

#include <fmt/format.h>

#include <cmath>
#include <csignal>
#include <cstring>

#include "experiment/engine_record.hpp"
#include "experiment/predict.hpp"
#include "machine/scheduler.hpp"
#include "results/json_fields.hpp"
#include "support/process.hpp"

namespace fenceline {

// A child hands its measurement back as JSON: the run as a result file has it, and what the next run inherits.
void fields(Is<Pace> auto& r, auto& field) {
  field("offset", r.offset, Presence::required);
  field("drag", r.drag, Presence::required);
  field("clog", r.clog, Presence::required);
  field("cold_clog", r.cold_clog, Presence::required);
}

void fields(Is<Setting> auto& r, auto& field) {
  field("spacing", r.spacing, Presence::required);
  field("together", r.together, Presence::required);
  field("batch", r.batch, Presence::required);
  field("burst", r.burst, Presence::required);
  field("period", r.period, Presence::required);
  field("barrier_start", r.barrier_start, Presence::required);
  field("scattered", r.scattered, Presence::required);
  field("swept_thread", r.swept_thread, Presence::required);
  field("sweep", r.sweep, Presence::required);
  field("paces", r.paces, Presence::required);
  field("shuffle", r.shuffle, Presence::required);
  field("owners", r.owners, Presence::required);
}

void fields(Is<SettingRecord> auto& r, auto& field) {
  field("setting", r.setting, Presence::required);
  field("iterations", r.iterations, Presence::required);
  field("forbidden", r.forbidden, Presence::required);
}

void fields(Is<Measurement> auto& r, auto& field) {
  field("run", r.run, Presence::required);
  field("fruitful", r.fruitful, Presence::required);
  field("crowded", r.crowded, Presence::required);
  field("clocks_disagree", r.clocks_disagree, Presence::required);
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

Measurement measure(RunRecord run, const Program& program, const LoadedKernel& loaded, const Topology& topology,
                    const Placement& placement, const RunControl& control, bool with_cost) {
  const auto run_here = [&] {
    const EngineResult result = run_kernel(loaded.kernel, topology, placement, control);
    Strings cell_names;
    for (int cell = 0; cell < cell_count(program); ++cell) cell_names.push_back(cell_name(program, cell));
    record_engine_result(run, placement, result, cell_names,
                         [&](const RawState& raw) { return outcome_of(program, typed_state(program, raw)); });
    if (const auto cost = with_cost ? measure_cost(loaded.kernel) : std::nullopt)
      run.cost_ns = std::round(*cost * 100) / 100;
    if (run.twin) run.twin->faced = result.facts.under_inherited;
    return Measurement{std::move(run), result.fruitful, result.facts.crowded, result.facts.clocks_disagree};
  };
  if (loaded.built_in && !loaded.kernel.may_fault) return run_here();
  const ProcessResult child = run_isolated([&] {
    end_with_parent();
    return json_text(to_json_value(run_here()), -1);
  });
  if (child.signal != 0)
    throw std::runtime_error(fmt::format("it crashed ({}){}", strsignal(child.signal), likely_cause(child.signal)));
  if (child.exit_code != 0) throw std::runtime_error(child.output);
  const Json answer = Json::parse(child.output, nullptr, false);
  if (answer.is_discarded()) throw std::runtime_error("it damaged its own results: a wild address?");
  return from_json_value<Measurement>(answer);
}

}  // namespace fenceline
