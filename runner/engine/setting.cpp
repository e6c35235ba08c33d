#include "engine/setting.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>

#include "machine/processor.hpp"
#include "support/lookup.hpp"
#include "support/text.hpp"

namespace fenceline {
namespace {

constexpr int longest_batch_ns = 200'000;
constexpr int shortest_period_ns = 30;
constexpr int longest_period_ns = 100'000;
constexpr int longest_delay = 2048;
// Keeps the arrays of two cells from aliasing at 4 KiB, which would hold loads behind stores.
constexpr std::size_t stagger = 5 * line_pair_size;

int below(Random& random, int limit) { return static_cast<int>(random() % static_cast<unsigned>(limit)); }
bool one_in(Random& random, int odds) { return below(random, odds) == 0; }

std::size_t round_up(std::size_t size, std::size_t unit) { return (size + unit - 1) / unit * unit; }

// When a cell's reader has it, the reader's loads hit and the writer's stores wait in the store buffer.
std::uint8_t likely_owner(const Cell& cell) {
  const std::uint32_t only_read = cell.readers & ~cell.writers;
  for (const std::uint32_t threads : {only_read, cell.readers, cell.writers})
    if (threads != 0) return static_cast<std::uint8_t>(std::countr_zero(threads));
  return 0;
}

std::string owner_words(std::uint8_t owner) {
  switch (owner) {
    case flushed: return "flushed";
    case shared_by_all: return "shared";
    case split_evenly: return "split between the threads";
    default: return fmt::format("with P{}", owner);
  }
}

int random_spacing(Random& random) {
  if (one_in(random, 3)) return 1;
  return one_in(random, 2) ? 16 : 1 << below(random, 6);
}

std::uint8_t random_owner(const Kernel& kernel, Random& random) {
  if (one_in(random, 16)) return flushed;
  if (kernel.objects.construct && one_in(random, 2)) return split_evenly;
  return one_in(random, 5) ? shared_by_all : static_cast<std::uint8_t>(below(random, count_of(kernel.threads)));
}

std::size_t owned_cells(const Kernel& kernel) { return std::min(kernel.cells.size(), Setting{}.owners.size()); }

Setting readers_own(const Kernel& kernel) {
  Setting setting;
  for (std::size_t cell = 0; cell < owned_cells(kernel); ++cell)
    setting.owners[cell] = kernel.objects.construct ? split_evenly : likely_owner(kernel.cells[cell]);
  return setting;
}

int scaled(Random& random, int value, int least, int most) {
  constexpr std::array<double, 6> factors{0.5, 0.75, 0.88, 1.14, 1.33, 2};
  return std::clamp(static_cast<int>(std::lround(value * factors[below(random, factors.size())])), least, most);
}

void change_one_thing(Setting& s, const Kernel& kernel, Random& random) {
  switch (below(random, 13)) {
    case 0:
    case 1:
    case 2: s.period = scaled(random, s.period, shortest_period_ns, longest_period_ns); break;
    case 3:
    case 4: {
      const int burst = scaled(random, s.burst, 1, 4096);
      if (one_in(random, 2)) s.period = std::clamp(s.period * burst / s.burst, shortest_period_ns, longest_period_ns);
      s.burst = burst;
      break;
    }
    case 5: s.spacing = one_in(random, 2) ? std::max(1, s.spacing / 2) : std::min(32, s.spacing * 2); break;
    case 6: s.batch = std::clamp<int>(one_in(random, 2) ? s.batch / 2 : s.batch * 2, 128, abi::max_instances); break;
    case 7:
    case 8:
      s.owners[below(random, std::max(1, static_cast<int>(owned_cells(kernel))))] = random_owner(kernel, random);
      break;
    case 9:
      s.late_thread = below(random, count_of(kernel.threads));
      s.delay = one_in(random, 3) ? 0 : longest_delay >> below(random, 9);
      break;
    case 10: s.delay = scaled(random, s.delay, 0, longest_delay); break;
    case 11: s.clog = below(random, longest_clog + 1); break;
    default:
      s.shuffle = static_cast<std::uint32_t>(random());
      s.together ^= one_in(random, 3);
      s.barrier_start ^= one_in(random, 3);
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

std::vector<Setting> likely_settings(const Kernel& kernel) {
  struct Pace {
    int spacing, burst, period;
  };
  constexpr std::array<Pace, 14> paces{{{1, 64, 500},
                                        {1, 16, 250},
                                        {1, 256, 1500},
                                        {1, 64, 1000},
                                        {1, 16, 500},
                                        {1, 4096, 20000},
                                        {1, 256, 4000},
                                        {4, 16, 400},
                                        {4, 64, 1500},
                                        {16, 1, 250},
                                        {16, 1, 600},
                                        {16, 4, 400},
                                        {16, 16, 800},
                                        {16, 64, 2000}}};
  std::vector<Setting> settings;
  for (const auto& [shared, clog] : {std::pair{false, 1}, {false, 0}, {true, 0}}) {
    for (const Pace& pace : paces) {
      Setting setting = readers_own(kernel);
      if (shared) setting.owners.fill(shared_by_all);
      setting.clog = clog;
      setting.spacing = pace.spacing;
      setting.burst = pace.burst;
      setting.period = pace.period;
      setting.batch = pace.spacing == 1 ? 8192 : 8192 / pace.spacing;
      settings.push_back(setting);
    }
  }
  return settings;
}

Setting random_setting(const Kernel& kernel, Random& random) {
  Setting s = readers_own(kernel);
  const int odds_of_change = 1 + below(random, 4);
  for (std::size_t cell = 0; cell < owned_cells(kernel); ++cell)
    if (one_in(random, odds_of_change)) s.owners[cell] = random_owner(kernel, random);
  s.spacing = random_spacing(random);
  s.together = one_in(random, 8);
  s.burst = one_in(random, 4) ? 1 : 1 << below(random, 11);
  s.period = std::min(longest_period_ns, 100 + below(random, 400) + s.burst * (2 << below(random, 5)));
  s.batch = std::max(256, 8192 / s.spacing);
  s.barrier_start = one_in(random, 8);
  s.clog = one_in(random, 2) ? 0 : 1 + below(random, longest_clog);
  s.late_thread = below(random, count_of(kernel.threads));
  s.delay = one_in(random, 2) ? 0 : below(random, longest_delay >> below(random, 6));
  s.shuffle = static_cast<std::uint32_t>(random());
  return s;
}

Setting nearby_setting(Setting setting, const Kernel& kernel, Random& random) {
  const Setting original = setting;
  while (setting == original || one_in(random, 3)) change_one_thing(setting, kernel, random);
  return setting;
}

std::string describe(const Setting& setting, const std::vector<std::string>& cell_names) {
  Strings parts{fmt::format("bursts of {} {}", setting.burst,
                            setting.barrier_start ? "from a barrier" : fmt::format("every {} ns", setting.period))};
  parts.push_back(setting.spacing == 1 ? "packed" : fmt::format("spaced {} apart", setting.spacing));
  if (setting.together) parts.emplace_back("locations side by side");
  for (std::size_t cell = 0; cell < cell_names.size(); ++cell)
    parts.push_back(fmt::format("{} {}", cell_names[cell], owner_words(setting.owner(cell))));
  if (setting.clog > 0) parts.emplace_back("store buffers clogged");
  if (setting.delay > 0) parts.push_back(fmt::format("P{} late by {} steps", setting.late_thread, setting.delay));
  return join(parts, ", ");
}

}  // namespace fenceline
