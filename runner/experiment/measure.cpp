#include "experiment/measure.hpp"

#include <fmt/core.h>

#include <csignal>
#include <cstring>

#include "machine/scheduler.hpp"
#include "support/process.hpp"

namespace fenceline {
namespace {

// Parent and child are one program, so plain data can cross the pipe as it is.
template <class Plain>
void put(std::string& bytes, const Plain& value) {
  static_assert(std::is_trivially_copyable_v<Plain>);
  bytes.append(reinterpret_cast<const char*>(&value), sizeof value);
}

template <class Plain>
Plain take(std::string_view& bytes) {
  if (bytes.size() < sizeof(Plain)) throw std::runtime_error("it damaged its own results: a wild address?");
  Plain value;
  std::memcpy(&value, bytes.data(), sizeof value);
  bytes.remove_prefix(sizeof value);
  return value;
}

std::string pack(const Measurement& measurement) {
  std::string bytes;
  put(bytes, measurement.result.facts);
  put(bytes, measurement.cost_ns.value_or(-1));
  put(bytes, measurement.result.fruitful.size());
  for (const SettingRecord& record : measurement.result.fruitful) put(bytes, record);
  for (const auto& [state, outcome] : measurement.result.histogram) {
    for (const long long value : state) put(bytes, value);
    put(bytes, outcome);
  }
  return bytes;
}

Measurement unpack(std::string_view bytes, std::size_t columns) {
  Measurement measurement;
  measurement.result.facts = take<RunFacts>(bytes);
  if (const auto cost = take<double>(bytes); cost >= 0) measurement.cost_ns = cost;
  for (auto left = take<std::size_t>(bytes); left > 0; --left)
    measurement.result.fruitful.push_back(take<SettingRecord>(bytes));
  while (!bytes.empty()) {
    RawState state(columns);
    for (long long& value : state) value = take<long long>(bytes);
    measurement.result.histogram[state] = take<OutcomeCount>(bytes);
  }
  return measurement;
}

std::string crash_words(int signal) {
  const char* cause =
      signal == SIGSEGV || signal == SIGBUS ? ": a wild address"
      : signal == SIGILL || signal == SIGTRAP || signal == SIGFPE
          ? ": a subscript out of range, a division by zero, or an instruction that this processor lacks"
          : "";
  return fmt::format("it crashed ({}){}", strsignal(signal), cause);
}

}  // namespace

Measurement measure(const LoadedKernel& loaded, const Topology& topology, const Placement& placement,
                    const RunControl& control, bool with_cost) {
  const auto run = [&] {
    Measurement measurement{run_kernel(loaded.kernel, topology, placement, control)};
    if (with_cost) measurement.cost_ns = measure_cost(loaded.kernel);
    return measurement;
  };
  if (loaded.built_in) return run();
  const ProcessResult child = run_isolated([&] {
    end_with_parent();
    return pack(run());
  });
  if (child.signal != 0) throw std::runtime_error(crash_words(child.signal));
  if (child.exit_code != 0) throw std::runtime_error(child.output);
  return unpack(child.output, loaded.kernel.columns.size());
}

}  // namespace fenceline
