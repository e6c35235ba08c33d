#include "hardware/engine/setting.hpp"

#include <algorithm>

#include "base/machine/processor.hpp"
#include "base/support/errors.hpp"

namespace fenceline::hardware {
namespace {

// Short enough for the tuner to try thousands of batches a second, and long beside a batch's four barriers.
constexpr int longest_batch_ns = 200'000;
// It fits the second-level cache of most cores, so that a line comes from the core that the setting chose.
constexpr std::size_t smallest_arena = 1 << 20;
// However large the cells, a batch has room for this many, or its barriers would take most of its time.
constexpr std::size_t fewest_instances = 32;
// Keeps the arrays of two cells from aliasing at 4 KiB, which would hold loads behind stores.
constexpr std::size_t stagger = 5 * line_pair_size;

std::size_t round_up(std::size_t size, std::size_t unit) { return (size + unit - 1) / unit * unit; }

}  // namespace

std::size_t arena_size(const Kernel& kernel) {
  return std::max<std::size_t>(
      smallest_arena,
      kernel.cells.size() * (fewest_instances * round_up(kernel.cell_size, line_pair_size) + 2 * stagger));
}

Layout lay_out(const Kernel& kernel, const Setting& setting) {
  const std::size_t cells = std::max<std::size_t>(1, kernel.cells.size());
  const std::size_t size = setting.together ? cells * kernel.cell_size : kernel.cell_size;
  // Objects keep their alignment either way. Beyond two lines, more distance buys nothing.
  const std::size_t gap = std::min(size * setting.spacing, round_up(size, line_pair_size));
  const std::size_t room = setting.together ? arena_size(kernel) : arena_size(kernel) / cells - 2 * stagger;
  const std::size_t in_time = std::size_t{1} * setting.burst * std::max(1, longest_batch_ns / setting.period);
  const std::size_t instances = std::min({static_cast<std::size_t>(setting.batch), room / gap, in_time});
  FENCELINE_ASSERT(instances > 0 && instances <= abi::max_instances);
  return {setting.together ? kernel.cell_size : round_up(instances * gap, line_pair_size) + stagger, gap,
          static_cast<unsigned>(instances)};
}

}  // namespace fenceline::hardware
