#include "experiment/run/prices.hpp"

#include <unistd.h>

#include <cmath>
#include <csignal>

#include "base/machine/scheduler.hpp"
#include "base/support/process.hpp"
#include "hardware/engine/engine.hpp"

namespace fenceline::experiment {
namespace {

// Timing uses a kernel in ways that its test does not, so it may trap or hang there and still be right.
std::optional<double> timed_in_child(const std::function<std::optional<double>()>& time) {
  constexpr unsigned patience_seconds = 2;
  const ProcessResult child = run_isolated([&] {
    end_with_parent();
    std::signal(SIGALRM, SIG_DFL);
    alarm(patience_seconds);
    const std::optional<double> ns = time();
    return ns ? std::to_string(std::llround(*ns * 100)) : "";
  });
  const std::optional<std::uint64_t> hundredths = parse_unsigned(child.output);
  return hundredths ? std::optional(static_cast<double>(*hundredths) / 100) : std::nullopt;
}

// The machine code without its notes, and the values that it starts from, which decide its path.
std::string identity_of_code(const record::RunRecord& run, const LoadedKernel& loaded) {
  if (!loaded.has_listing) return run.fingerprint;
  std::string code;
  for (const std::string& line : split_lines(loaded.machine_code))
    if (const std::string_view instruction = trim(std::string_view(line).substr(0, line.find("<-")));
        !instruction.empty())
      code.append(instruction).append("\n");
  for (const hardware::Cell& cell : loaded.kernel.cells) code += std::to_string(cell.initial) + " ";
  return code;
}

}  // namespace

void PriceList::add_prices(record::RunRecord& run, const language::Test& test, const LoadedKernel& loaded,
                           const Topology& topology, const Placement& placement) {
  const hardware::Kernel& kernel = loaded.kernel;
  // A loop in assembly cannot be given up, so a thread that waits in one cannot be timed.
  if (kernel.may_fault || (test.dialect->is_assembly() && kernel.has_loops)) return;
  const Team& team = placement.teams.at(0);
  const auto [entry, is_new] = known_.try_emplace({identity_of_code(run, loaded), team});
  Prices& prices = entry->second;
  if (is_new) {
    prices.alone_ns = timed_in_child([&] { return hardware::measure_cost(kernel); });
    if (!run.time_sliced && team.size() > 1)
      prices.shared_ns = timed_in_child([&] { return hardware::measure_shared_cost(kernel, topology, team); });
  }
  run.cost_ns = prices.alone_ns;
  run.shared_cost_ns = prices.shared_ns;
}

}  // namespace fenceline::experiment
