#include "hardware/engine/pauses.hpp"

#include <algorithm>
#include <array>

#include "base/support/lookup.hpp"

namespace fenceline::hardware {

namespace {

// A slot must be long enough for a line to cross from one core to another, and that takes from 20 to 400 ns. Longer
// slots are surer and shorter ones are quicker.
constexpr std::array likely_slots_ns{400, 150, 60};
constexpr int shortest_slot_ns = 40;
constexpr int slot_octaves = 5;
constexpr int longest_pause_ns = 20'000;
// More would fill a store buffer, and stop the loads as well.
constexpr int most_holds = 16;
// A blind pause or a nudge picks a power of two first, from about one trip to memory down to a few cycles.
constexpr int longest_blind_pause_ns = 512;
constexpr int nudge_octaves = 6;
// What an access takes when it misses, and a fence after it.
constexpr int slow_access_ns = 100;
// Time for the last stores to arrive before the next instance.
constexpr int rest_ns = 200;
// Each instance has lines of its own, and a batch of them takes some hundred microseconds.
constexpr int paused_spacing = 32;
constexpr int paused_batch = 256;
// Timetables for one condition differ little, so the first few stand for all.
constexpr int most_likely_timetables = 2;
// One draw in this many leaves the timetables alone, in case the compiler or the processor does not follow them.
constexpr int odds_of_blind_draw = 4;
constexpr int odds_of_blind_hold = 3;

std::uint16_t as_pause(int ns) { return static_cast<std::uint16_t>(std::clamp(ns, 0, longest_pause_ns)); }
std::uint16_t as_holds(int holds, const Kernel& kernel) {
  return static_cast<std::uint16_t>(std::clamp(holds, 0, kernel.mechanisms.can_hold() ? most_holds : 0));
}
int nudge(Random& random) { return 1 + below(random, longest_blind_pause_ns >> below(random, nudge_octaves)); }

// Until the slowest thread has finished, and its last held store has arrived.
int length_ns(const Setting& setting, const Kernel& kernel, int access_ns) {
  std::array<int, max_threads> running{};
  std::array<int, max_threads> holding{};
  for (int point = 0; point < count_of(kernel.pause_points); ++point) {
    const int thread = kernel.pause_points[point].thread;
    running[thread] += setting.delays[point].ns + access_ns;
    holding[thread] = std::max(holding[thread], running[thread]) + setting.delays[point].holds * usual_hold_ns;
  }
  return std::ranges::max(holding);
}

void set_period(Setting& setting, int ns) { setting.period = std::clamp(ns, shortest_period_ns, longest_period_ns); }

Setting without_delays() { return {.spacing = paused_spacing, .batch = paused_batch, .burst = 1, .is_paused = true}; }

Setting following(const Timetable& timetable, const Kernel& kernel, int slot_ns) {
  Setting setting = without_delays();
  give_cells_to_first_users(setting, timetable);
  for (int point = 0; point < count_of(kernel.pause_points); ++point) {
    const Timetable::Stop stop = timetable.stops.at(point);
    setting.delays[point] = {as_pause(stop.pause * slot_ns),
                             as_holds((stop.hold * slot_ns + usual_hold_ns - 1) / usual_hold_ns, kernel)};
  }
  set_period(setting, length_ns(setting, kernel, slow_access_ns) + rest_ns);
  return setting;
}

Setting blind_setting(const Kernel& kernel, Random& random) {
  Setting setting = without_delays();
  for (int point = 0; point < count_of(kernel.pause_points); ++point) {
    if (one_in(random, 2)) setting.delays[point].ns = as_pause(nudge(random));
    if (kernel.pause_points[point].can_hold && one_in(random, odds_of_blind_hold))
      setting.delays[point].holds = as_holds(1 + below(random, 2), kernel);
  }
  for (std::uint8_t& owner : setting.owners) owner = static_cast<std::uint8_t>(below(random, count_of(kernel.threads)));
  set_period(setting, length_ns(setting, kernel, slow_access_ns) + rest_ns);
  return setting;
}

void scale_every_pause(Setting& setting, Random& random) {
  constexpr int whole = 100;
  const int percent = scaled(random, whole, 0, 2 * whole);
  for (Delay& delay : setting.delays) delay.ns = as_pause(delay.ns * percent / whole);
}

// The access moves, and those after it stay where they were.
void move_one_access(Setting& setting, const Kernel& kernel, int point, int ns) {
  const int next = point + 1;
  const int moved = std::max(ns, -setting.delays[point].ns);
  setting.delays[point].ns = as_pause(setting.delays[point].ns + moved);
  if (next < count_of(kernel.pause_points) && kernel.pause_points[next].thread == kernel.pause_points[point].thread)
    setting.delays[next].ns = as_pause(setting.delays[next].ns - moved);
}

}  // namespace

void give_cells_to_first_users(Setting& setting, const Timetable& timetable) {
  for (std::size_t cell = 0; cell < std::min(timetable.first_users.size(), setting.owners.size()); ++cell)
    if (timetable.first_users[cell] >= 0) setting.owners[cell] = static_cast<std::uint8_t>(timetable.first_users[cell]);
}

const Timetable* any_wanted(const Kernel& kernel, Random& random) {
  const Timetable* chosen = nullptr;
  int seen = 0;
  for (const Timetable& timetable : kernel.timetables)
    if (timetable.is_wanted && one_in(random, ++seen)) chosen = &timetable;
  return chosen;
}

std::vector<Setting> likely_paused_settings(const Kernel& kernel) {
  std::vector<Setting> settings;
  int taken = 0;
  for (const Timetable& timetable : kernel.timetables)
    if (timetable.is_wanted && taken++ < most_likely_timetables)
      for (const int slot_ns : likely_slots_ns) settings.push_back(following(timetable, kernel, slot_ns));
  return settings;
}

Setting setting_near(const Timetable& timetable, const Kernel& kernel, Random& random) {
  const int octave_ns = shortest_slot_ns << below(random, slot_octaves);
  Setting setting = following(timetable, kernel, octave_ns + below(random, octave_ns));
  while (!one_in(random, 2)) change_pauses(setting, kernel, random);
  setting.shuffle = static_cast<std::uint32_t>(random());
  return setting;
}

Setting random_paused_setting(const Kernel& kernel, Random& random) {
  const Timetable* wanted = any_wanted(kernel, random);
  Setting setting = wanted && !one_in(random, odds_of_blind_draw) ? setting_near(*wanted, kernel, random)
                                                                  : blind_setting(kernel, random);
  setting.swept_thread = below(random, count_of(kernel.threads));
  setting.shuffle = static_cast<std::uint32_t>(random());
  return setting;
}

void change_pauses(Setting& setting, const Kernel& kernel, Random& random) {
  const int length_before = length_ns(setting, kernel, 0);
  const int point = below(random, count_of(kernel.pause_points));
  Delay& delay = setting.delays[point];
  const int sign = one_in(random, 2) ? 1 : -1;
  switch (below(random, 5)) {
    case 0: scale_every_pause(setting, random); break;
    case 1: move_one_access(setting, kernel, point, sign * nudge(random)); break;
    case 2: delay.ns = as_pause(scaled(random, delay.ns, 0, longest_pause_ns)); break;
    case 3: delay.holds = as_holds(kernel.pause_points[point].can_hold ? delay.holds + sign : 0, kernel); break;
    default: delay.ns = as_pause(delay.ns + sign * nudge(random));
  }
  set_period(setting, setting.period + setting.burst * (length_ns(setting, kernel, 0) - length_before));
}

}  // namespace fenceline::hardware
