#include "hardware/engine/steering.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>
#include <span>

namespace fenceline::hardware {
namespace {

// Twice the longest of the likely bursts, so that one thread can pass the other from end to end.
constexpr int widest_sweep_ns = 40'000;
// Fewer finds than this scatter too much to show where their middle is.
constexpr double finds_to_aim_by = 4;
// A sweep of this many standard deviations keeps about four fifths of the finds.
constexpr double spreads_kept = 2.5;
// A period leaves a burst a quarter more than it usually takes, and time to read the clock twice.
constexpr int parts_in_period_slack = 4;
constexpr int clock_reading_ns = 60;
// An edge may lie anywhere in the two stretches that show it.
constexpr double least_part_kept = 2.0 / stretches;

using Weights = std::array<double, stretches>;

double sum(const Weights& weights) { return std::accumulate(weights.begin(), weights.end(), 0.0); }

Weights finds_along(const BatchReport& report) {
  Weights finds{};
  for (const Sighting& sighting : report.sightings) finds[sighting.stretch] += sighting.is_find ? sighting.count : 0;
  return finds;
}

// The chance that all goals would hold if they were independent. Neighbours are pooled, or a sharp edge would fall
// between two stretches. A goal that never held says nothing about the place.
Weights edge_along(const Kernel& kernel, const BatchReport& report) {
  std::array<Weights, most_goals> met{};
  for (const Sighting& sighting : report.sightings)
    for (int goal = 0; goal < kernel.goals; ++goal)
      if (sighting.goals >> goal & 1) met[goal][sighting.stretch] += sighting.count;
  Weights edge{};
  if (kernel.goals < 2) return edge;
  for (int left = 0; left + 1 < stretches; ++left) {
    double chance = 1;
    for (int goal = 0; goal < kernel.goals; ++goal)
      if (const double total = sum(met[goal]); total > 0) chance *= (met[goal][left] + met[goal][left + 1]) / total;
    edge[left] += chance;
    edge[left + 1] += chance;
  }
  return edge;
}

// In parts of the sweep, from its middle.
struct Peak {
  double centre = 0;
  double spread = 0;
};

Peak peak_of(const Weights& weights) {
  const double total = sum(weights);
  double mean = 0;
  double squares = 0;
  for (int stretch = 0; stretch < stretches; ++stretch) {
    const double place = (stretch + 0.5) / stretches - 0.5;
    mean += place * weights[stretch] / total;
    squares += place * place * weights[stretch] / total;
  }
  return {mean, std::sqrt(std::max(0.0, squares - mean * mean))};
}

void shift_sweep(Setting& setting, const Kernel& kernel, double part) {
  delay_thread(setting, kernel, setting.swept_thread, static_cast<int>(std::lround(part * setting.sweep)));
}

}  // namespace

void delay_thread(Setting& setting, const Kernel& kernel, int thread, int nanoseconds) {
  const std::span paces(setting.paces.data(), kernel.threads.size());
  paces[thread].offset += nanoseconds;
  const int earliest = std::ranges::min(paces, {}, &Pace::offset).offset;
  for (Pace& pace : paces) pace.offset = std::min(pace.offset - earliest, widest_sweep_ns);
}

void fit_period(Setting& setting, const BatchReport& report) {
  const int longest = report.burst_ns;
  setting.period =
      std::clamp(longest + longest / parts_in_period_slack + clock_reading_ns, shortest_period_ns, longest_period_ns);
}

void open_sweep(Setting& setting, const BatchReport& report) {
  // A miss may outlast the thread that made it, in the store buffer.
  constexpr int slack_ns = 400;
  setting.sweep = std::min(2 * report.burst_ns + slack_ns, widest_sweep_ns);
}

bool aim(Setting& setting, const Kernel& kernel, const BatchReport& report) {
  Weights weights = finds_along(report);
  if (sum(weights) < finds_to_aim_by) {
    const Weights edge = edge_along(kernel, report);
    if (const double total = sum(edge); total > 0)
      for (int stretch = 0; stretch < stretches; ++stretch) weights[stretch] += edge[stretch] / total;
  }
  if (setting.sweep == 0 || sum(weights) == 0) return false;
  const Peak peak = peak_of(weights);
  shift_sweep(setting, kernel, peak.centre);
  setting.sweep = std::max(narrowest_sweep_ns,
                           static_cast<int>(setting.sweep * std::max(least_part_kept, spreads_kept * peak.spread)));
  return true;
}

void follow(Setting& setting, const Kernel& kernel, const BatchReport& report) {
  const Weights finds = finds_along(report);
  const double total = sum(finds);
  if (setting.sweep == 0 || total == 0) return;
  shift_sweep(setting, kernel, peak_of(finds).centre * total / (total + finds_to_aim_by));
}

double Nearness::learn(const BatchReport& report) {
  for (const Sighting& sighting : report.sightings)
    for (Goals part = sighting.goals; part != 0; part = (part - 1) & sighting.goals) at_least_[part] += sighting.count;
  at_least_[0] += static_cast<double>(report.instances);
  double worth = 0;
  for (const Sighting& sighting : report.sightings)
    if (sighting.goals != 0) worth += sighting.count / at_least_[sighting.goals];
  return worth * at_least_[0];
}

}  // namespace fenceline::hardware
