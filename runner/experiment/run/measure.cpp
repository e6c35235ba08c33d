#include "experiment/run/measure.hpp"

#include <fmt/format.h>

#include <cmath>
#include <csignal>
#include <cstring>

#include "base/machine/scheduler.hpp"
#include "base/support/errors.hpp"
#include "base/support/process.hpp"
#include "experiment/check/predict.hpp"
#include "experiment/counts/engine_record.hpp"

namespace fenceline::experiment {

namespace {

struct Counts {
  hardware::EngineResult engine;
  std::optional<double> cost_ns;
};

// A forked child is the same program, so it can hand its counts back as plain bytes.
template <class Plain>
void pack(std::string& bytes, const Plain& value) {
  static_assert(std::is_trivially_copyable_v<Plain>);
  bytes.append(reinterpret_cast<const char*>(&value), sizeof value);
}

template <class Plain>
void unpack(std::string_view& bytes, Plain& value) {
  if (bytes.size() < sizeof value) throw BadInput("it damaged its own results: a wild address?");
  std::memcpy(&value, bytes.data(), sizeof value);
  bytes.remove_prefix(sizeof value);
}

std::string packed(const Counts& counts) {
  std::string bytes;
  pack(bytes, counts.cost_ns);
  pack(bytes, counts.engine.facts);
  pack(bytes, counts.engine.fruitful.size());
  for (const hardware::SettingRecord& setting : counts.engine.fruitful) pack(bytes, setting);
  for (const auto& [state, count] : counts.engine.histogram) {
    for (const long long value : state) pack(bytes, value);
    pack(bytes, count);
  }
  return bytes;
}

Counts unpacked(std::string_view bytes, std::size_t columns) {
  Counts counts;
  std::size_t settings = 0;
  unpack(bytes, counts.cost_ns);
  unpack(bytes, counts.engine.facts);
  unpack(bytes, settings);
  while (counts.engine.fruitful.size() < settings) unpack(bytes, counts.engine.fruitful.emplace_back());
  while (!bytes.empty()) {
    hardware::RawState state(columns);
    for (long long& value : state) unpack(bytes, value);
    unpack(bytes, counts.engine.histogram[state]);
  }
  return counts;
}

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

Counts count_in_child(const std::function<Counts()>& count, std::size_t columns) {
  const ProcessResult child = run_isolated([&] {
    end_with_parent();
    return packed(count());
  });
  if (child.signal != 0)
    throw BadInput(fmt::format("it crashed ({}){}", strsignal(child.signal), likely_cause(child.signal)));
  return unpacked(child.output, columns);
}

}  // namespace

Measurement measure(record::MeasuredRun run, const language::Test& test, const LoadedKernel& loaded,
                    const Topology& topology, const Placement& placement, const hardware::RunControl& control,
                    bool with_cost) {
  const hardware::Kernel& kernel = loaded.kernel;
  // Here, so that not every child has to probe them.
  working_mechanisms();
  const auto count = [&] {
    return Counts{run_kernel(kernel, topology, placement, control), with_cost ? measure_cost(kernel) : std::nullopt};
  };
  const auto [result, cost_ns] =
      loaded.built_in && !kernel.may_fault ? count() : count_in_child(count, kernel.columns.size());

  record_engine_result(run, placement, result,
                       [&](const hardware::RawState& raw) { return outcome_of(test, typed_state(test, raw)); });
  run.best_setting = best_setting_of(result.fruitful, cell_names(test), kernel.pause_points);
  if (cost_ns) run.cost_ns = std::round(*cost_ns * 100) / 100;
  if (run.twin) run.twin->faced = result.facts.under_inherited;
  return {std::move(run), result.fruitful, result.facts.crowded, result.facts.clocks_disagree};
}

}  // namespace fenceline::experiment
