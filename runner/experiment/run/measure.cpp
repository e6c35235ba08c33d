#include "experiment/run/measure.hpp"

#include <fmt/format.h>

#include <csignal>
#include <cstring>

#include "base/machine/scheduler.hpp"
#include "base/support/errors.hpp"
#include "base/support/process.hpp"
#include "experiment/check/predict.hpp"
#include "experiment/counts/engine_record.hpp"

namespace fenceline::experiment {

namespace {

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

std::string packed(const hardware::EngineResult& counts) {
  std::string bytes;
  pack(bytes, counts.facts);
  pack(bytes, counts.fruitful.size());
  for (const hardware::SettingRecord& setting : counts.fruitful) pack(bytes, setting);
  for (const auto& [state, count] : counts.histogram) {
    for (const long long value : state) pack(bytes, value);
    pack(bytes, count);
  }
  return bytes;
}

hardware::EngineResult unpacked(std::string_view bytes, std::size_t columns) {
  hardware::EngineResult counts;
  std::size_t settings = 0;
  unpack(bytes, counts.facts);
  unpack(bytes, settings);
  while (counts.fruitful.size() < settings) unpack(bytes, counts.fruitful.emplace_back());
  while (!bytes.empty()) {
    hardware::RawState state(columns);
    for (long long& value : state) unpack(bytes, value);
    unpack(bytes, counts.histogram[state]);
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

hardware::EngineResult count_in_child(const std::function<hardware::EngineResult()>& count, std::size_t columns) {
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
                    const Topology& topology, const Placement& placement, const hardware::RunControl& control) {
  const hardware::Kernel& kernel = loaded.kernel;
  // Here, so that not every child has to probe them.
  working_mechanisms();
  const auto count = [&] { return run_kernel(kernel, topology, placement, control); };
  const hardware::EngineResult result =
      loaded.built_in && !kernel.may_fault ? count() : count_in_child(count, kernel.columns.size());

  record_engine_result(run, placement, result,
                       [&](const hardware::RawState& raw) { return outcome_of(test, typed_state(test, raw)); });
  run.best_setting = best_setting_of(result.fruitful, cell_names(test), kernel.pause_points);
  if (run.twin) run.twin->faced = result.facts.under_inherited;
  return {std::move(run), result.fruitful, result.facts.crowded, result.facts.clocks_disagree};
}

}  // namespace fenceline::experiment
