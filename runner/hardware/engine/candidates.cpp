#include "hardware/engine/candidates.hpp"

#include <algorithm>
#include <bit>

#include "base/support/lookup.hpp"
#include "hardware/engine/pauses.hpp"
#include "hardware/engine/steering.hpp"

namespace fenceline::hardware {
namespace {

// The ranges that settings are drawn from. Only their orders of magnitude matter, since the tuner climbs from there.
// Where the right size is unknown, a draw picks a power of two first, so that small values come as often as large ones.
constexpr int longest_drag = 2048;        // steps; about as long as a thread that misses the cache several times
constexpr int longest_first_drag = 512;   // about one trip to memory
constexpr int drag_octaves = 7;           // down to a few cycles
constexpr int longest_nudge_ns = 256;     // of a thread's start; about one transfer between far cores
constexpr int widest_new_sweep_ns = 512;  // twice that, to cover both sides
constexpr int timing_octaves = 5;         // down to one transfer between near cores
constexpr int line_spacing = 16;          // an int for each cache line
constexpr int widest_spacing = 32;        // an int for each pair of lines, which prefetchers fetch together
constexpr int spacing_octaves = 6;        // from packed to the widest
constexpr int longest_burst = 4096;       // a whole batch of the usual size
constexpr int packed_burst_octaves = 9;   // up to 256, by when the threads have drifted apart
constexpr int spaced_burst_octaves = 5;   // up to 16, about as many misses as a core keeps in flight
constexpr int smallest_batch = 128;       // below this, the barriers take most of the time
// Packed instances in a batch; spaced ones are fewer, so that the batch still fits the first-level cache.
constexpr int likely_batch = 4096;
constexpr int random_batch = 8192;
constexpr int smallest_random_batch = 256;
// A first guess at a period, which timing then replaces: a few transfers, and 2 to 32 ns for each instance.
constexpr int shortest_guessed_period_ns = 300;
constexpr int guessed_period_spread_ns = 400;
// Side by side, every instance contends for the same lines, and so takes several times as long.
constexpr int slowdown_when_together = 4;

// One draw in this many. The rarer a choice, the fewer the tests that it has been seen to help.
constexpr int odds_of_flushed = 6;
constexpr int odds_of_shared = 5;
constexpr int odds_of_together = 4;
constexpr int odds_of_barrier_start = 16;
constexpr int odds_of_packed = 3;
constexpr int odds_of_single_instance = 3;
constexpr int odds_of_drag = 3;
// A random setting moves one cell in one to this many away from its reader.
constexpr int longest_odds_of_other_owner = 4;
// A change takes a choice back, or is followed by another, this seldom: some hills can be climbed only in two steps.
constexpr int odds_of_second_thought = 3;

// When a cell's reader has it, the reader's loads hit and the writer's stores wait in the store buffer.
std::uint8_t likely_owner(const Cell& cell) {
  const std::uint32_t only_read = cell.readers & ~cell.writers;
  for (const std::uint32_t threads : {only_read, cell.readers, cell.writers})
    if (threads != 0) return static_cast<std::uint8_t>(std::countr_zero(threads));
  return 0;
}

int random_thread(const Kernel& kernel, Random& random) { return below(random, count_of(kernel.threads)); }

std::uint8_t random_owner(const Kernel& kernel, Random& random) {
  if (kernel.mechanisms.flush_evicts && one_in(random, odds_of_flushed)) return flushed;
  if (kernel.objects.construct && one_in(random, 2)) return split_evenly;
  return one_in(random, odds_of_shared) ? shared_by_all : static_cast<std::uint8_t>(random_thread(kernel, random));
}

int owned_cells(const Kernel& kernel) { return std::min(count_of(kernel.cells), count_of(Setting{}.owners)); }

Setting readers_own(const Kernel& kernel) {
  Setting setting;
  for (int cell = 0; cell < owned_cells(kernel); ++cell)
    setting.owners[cell] = kernel.objects.construct ? split_evenly : likely_owner(kernel.cells[cell]);
  return setting;
}

int random_spacing(Random& random) {
  if (one_in(random, odds_of_packed)) return 1;
  return one_in(random, 2) ? line_spacing << below(random, 2) : 1 << below(random, spacing_octaves);
}

void choose_clog(Pace& pace, const Kernel& kernel, Random& random) {
  pace.clog = !kernel.mechanisms.stores_queue || one_in(random, 2) ? 0 : 1 + below(random, longest_clog);
  pace.cold_clog = pace.clog > 0 && kernel.mechanisms.flush_evicts && one_in(random, 2);
}

int random_drag(Random& random) { return 1 + below(random, longest_first_drag >> below(random, drag_octaves)); }

void change_period(Setting& s, const Kernel& /*kernel*/, Random& random) {
  s.period = scaled(random, s.period, shortest_period_ns, longest_period_ns);
}

void change_burst(Setting& s, const Kernel& /*kernel*/, Random& random) {
  const int burst = s.burst == 1 ? 2 : scaled(random, s.burst, 1, longest_burst);
  if (one_in(random, 2)) s.period = std::clamp(s.period * burst / s.burst, shortest_period_ns, longest_period_ns);
  s.burst = burst;
}

void change_layout(Setting& s, const Kernel& kernel, Random& random) {
  switch (below(random, 6)) {
    case 0: s.spacing = std::max(1, s.spacing / 2); break;
    case 1: s.spacing = std::min(widest_spacing, s.spacing * 2); break;
    case 2: s.batch = std::max(smallest_batch, s.batch / 2); break;
    case 3: s.batch = std::min<int>(abi::max_instances, s.batch * 2); break;
    case 4: s.together = !s.together; break;
    // A waiting thread takes the others to pass through the instances in order.
    default: s.scattered = !s.scattered && !kernel.has_loops;
  }
}

void change_owner(Setting& s, const Kernel& kernel, Random& random) {
  s.owners[s.together ? 0 : below(random, std::max(1, owned_cells(kernel)))] = random_owner(kernel, random);
}

void change_offset(Setting& s, const Kernel& kernel, Random& random) {
  delay_thread(s, kernel, random_thread(kernel, random),
               1 + below(random, longest_nudge_ns >> below(random, timing_octaves)));
}

void change_sweep(Setting& s, const Kernel& kernel, Random& random) {
  s.swept_thread = random_thread(kernel, random);
  s.sweep =
      one_in(random, 2) ? narrowest_sweep_ns : std::min(s.period, widest_new_sweep_ns >> below(random, timing_octaves));
}

void change_drag(Setting& s, const Kernel& kernel, Random& random) {
  int& drag = s.paces[random_thread(kernel, random)].drag;
  if (drag == 0) {
    drag = random_drag(random);
  } else {
    drag = one_in(random, odds_of_second_thought) ? 0 : scaled(random, drag, 0, longest_drag);
  }
}

void change_clog(Setting& s, const Kernel& kernel, Random& random) {
  choose_clog(s.paces[random_thread(kernel, random)], kernel, random);
}

void change_meeting(Setting& s, const Kernel& /*kernel*/, Random& random) {
  s.shuffle = static_cast<std::uint32_t>(random());
  s.barrier_start ^= one_in(random, odds_of_second_thought);
}

// Each stands here as often as it is to be drawn.
constexpr std::array changes{change_period, change_period, change_period, change_period, change_burst,
                             change_burst,  change_burst,  change_layout, change_layout, change_layout,
                             change_owner,  change_owner,  change_offset, change_offset, change_offset,
                             change_sweep,  change_drag,   change_clog,   change_clog,   change_meeting};

// Two settings that run alike should be equal, so that no batch is spent on a change that changes nothing.
void drop_idle_choices(Setting& s) {
  if (s.together) s.owners.fill(s.owners[0]);
  if (s.burst > 1) return;
  for (Pace& pace : s.paces) pace.drag = 0;
}

}  // namespace

std::vector<Setting> likely_settings(const Kernel& kernel) {
  struct Rhythm {
    int spacing, burst, period;
  };
  // From a burst that one transfer of a line can cover, to a batch that runs free; packed, and then spaced.
  constexpr std::array<Rhythm, 10> rhythms{{{1, 16, 60},
                                            {1, 32, 130},
                                            {1, 64, 400},
                                            {1, 16, 250},
                                            {1, 256, 1500},

                                            {1, 4096, 20000},

                                            {4, 16, 400},
                                            {16, 1, 250},
                                            {16, 4, 400},
                                            {16, 16, 800}}};
  std::vector<Setting> settings;
  const Timetable* wanted = find_first(kernel.timetables, [](const Timetable& one) { return one.is_wanted; });
  for (const Rhythm& rhythm : rhythms) {
    Setting plain = readers_own(kernel);
    plain.spacing = rhythm.spacing;
    plain.burst = rhythm.burst;
    plain.period = rhythm.period;
    plain.batch = likely_batch / rhythm.spacing;
    Setting clogged = plain;
    if (kernel.mechanisms.stores_queue) std::fill_n(clogged.paces.begin(), kernel.threads.size(), Pace{.clog = 1});
    Setting shared = plain;
    shared.owners.fill(shared_by_all);
    Setting together = clogged;
    together.together = true;
    together.burst = std::max(1, rhythm.burst / slowdown_when_together);
    Setting aimed = plain;
    if (wanted) give_cells_to_first_users(aimed, *wanted);
    for (const Setting& other : {aimed, clogged})
      if (other != plain) settings.push_back(other);
    settings.insert(settings.end(), {plain, shared, together});
  }
  return settings;
}

Setting random_setting(const Kernel& kernel, Random& random) {
  Setting s = readers_own(kernel);
  if (const Timetable* wanted = any_wanted(kernel, random); wanted && one_in(random, 2))
    give_cells_to_first_users(s, *wanted);
  const int odds_of_change = 1 + below(random, longest_odds_of_other_owner);
  for (int cell = 0; cell < owned_cells(kernel); ++cell)
    if (one_in(random, odds_of_change)) s.owners[cell] = random_owner(kernel, random);
  s.spacing = random_spacing(random);
  s.together = one_in(random, odds_of_together);
  s.burst = one_in(random, odds_of_single_instance)
                ? 1
                : 1 << below(random, s.spacing >= line_spacing ? spaced_burst_octaves : packed_burst_octaves);
  s.period = std::min(longest_period_ns, shortest_guessed_period_ns + below(random, guessed_period_spread_ns) +
                                             s.burst * (2 << below(random, timing_octaves)));
  s.batch = std::max(smallest_random_batch, random_batch / s.spacing);
  s.barrier_start = one_in(random, odds_of_barrier_start);
  s.scattered = !kernel.has_loops && one_in(random, 2);
  for (int thread = 0; thread < count_of(kernel.threads); ++thread) choose_clog(s.paces[thread], kernel, random);
  if (s.burst > 1 && one_in(random, odds_of_drag)) s.paces[random_thread(kernel, random)].drag = random_drag(random);
  s.swept_thread = random_thread(kernel, random);
  s.shuffle = static_cast<std::uint32_t>(random());
  drop_idle_choices(s);
  return s;
}

Setting nearby_setting(Setting setting, const Kernel& kernel, Random& random) {
  const Setting original = setting;
  while (setting == original || one_in(random, odds_of_second_thought)) {
    const bool changes_pauses = setting.is_paused && one_in(random, 2);
    (changes_pauses ? change_pauses : changes[below(random, changes.size())])(setting, kernel, random);
    drop_idle_choices(setting);
  }
  return setting;
}

bool keeps_timing(const Setting& a, const Setting& b) {
  const auto same_load = [](const Pace& x, const Pace& y) {
    return x.drag == y.drag && x.clog == y.clog && x.cold_clog == y.cold_clog;
  };
  return a.burst == b.burst && a.spacing == b.spacing && a.together == b.together && a.scattered == b.scattered &&
         a.owners == b.owners && a.delays == b.delays && std::ranges::equal(a.paces, b.paces, same_load);
}

}  // namespace fenceline::hardware
