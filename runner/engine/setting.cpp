#include "engine/setting.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "machine/processor.hpp"
#include "support/lookup.hpp"
#include "support/numbers.hpp"
#include "support/text.hpp"

namespace fenceline {
namespace {

constexpr int longest_batch_ns = 200'000;
// Keeps the arrays of two cells from aliasing at 4 KiB, which would hold loads behind stores.
constexpr std::size_t stagger = 5 * line_pair_size;

std::size_t round_up(std::size_t size, std::size_t unit) { return (size + unit - 1) / unit * unit; }

std::string owner_words(std::uint8_t owner) {
  switch (owner) {
    case flushed: return "flushed";
    case shared_by_all: return "shared";
    case split_evenly: return "split between the threads";
    default: return fmt::format("with P{}", owner);
  }
}

}  // namespace

std::size_t arena_size(const Kernel& kernel) {
  return std::max<std::size_t>(1 << 20,
                               kernel.cells.size() * (32 * round_up(kernel.cell_size, line_pair_size) + 2 * stagger));
}

Layout lay_out(const Kernel& kernel, const Setting& setting) {
  const std::size_t cells = std::max<std::size_t>(1, kernel.cells.size());
  const std::size_t size = setting.together ? cells * kernel.cell_size : kernel.cell_size;
  // Objects keep their alignment either way. Beyond two lines, more distance buys nothing.
  const std::size_t gap = std::min(size * setting.spacing, round_up(size, line_pair_size));
  const std::size_t room = setting.together ? arena_size(kernel) : arena_size(kernel) / cells - 2 * stagger;
  const std::size_t in_time = std::size_t{1} * setting.burst * std::max(1, longest_batch_ns / setting.period);
  const std::size_t instances = std::min({static_cast<std::size_t>(setting.batch), room / gap, in_time});
  return {setting.together ? kernel.cell_size : round_up(instances * gap, line_pair_size) + stagger, gap,
          static_cast<unsigned>(instances)};
}

std::string describe(const Setting& setting, const std::vector<std::string>& cell_names) {
  Strings parts{fmt::format("bursts of {} {}", setting.burst,
                            setting.barrier_start ? "from a barrier" : fmt::format("every {} ns", setting.period))};
  parts.push_back(setting.spacing == 1 ? "packed" : fmt::format("spaced {} apart", setting.spacing));
  if (setting.together) parts.emplace_back("locations side by side");
  for (std::size_t cell = 0; cell < cell_names.size(); ++cell)
    parts.push_back(fmt::format("{} {}", cell_names[cell], owner_words(setting.owner(cell))));
  if (setting.scattered) parts.emplace_back("in scattered order");
  for (int thread = 0; thread < max_threads; ++thread) {
    const Pace& pace = setting.paces[thread];
    if (pace.offset > 0) parts.push_back(fmt::format("P{} late by {} ns", thread, pace.offset));
    if (setting.sweep > 0 && setting.swept_thread == thread)
      parts.push_back(fmt::format("P{}'s start swept over {} ns", thread, setting.sweep));
    if (pace.drag > 0) parts.push_back(fmt::format("P{} slowed by {}", thread, counted(pace.drag, "step")));
    if (pace.clog > 0)
      parts.push_back(fmt::format("P{}'s store buffer clogged by {}", thread,
                                  counted(pace.clog, pace.cold_clog ? "flushed line" : "line")));
  }
  return join(parts, ", ");
}

}  // namespace fenceline
