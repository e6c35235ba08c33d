#include "experiment/run/timetables.hpp"

#include <algorithm>
#include <climits>

#include "base/support/lookup.hpp"
#include "checker/diagnose/timing.hpp"
#include "experiment/run/kernels.hpp"
#include "language/ir/pause_points.hpp"

namespace fenceline::experiment {

namespace {

// In slots: where a thread has got to, and when the last of its stores takes effect.
struct ThreadTime {
  int now = 0;
  int drained = 0;
};

std::vector<int> first_users_of_cells(const checker::Execution& execution,
                                      const std::vector<checker::AccessTime>& times) {
  std::vector<int> users(execution.coherence.size(), -1);
  std::vector<int> earliest(users.size(), INT_MAX);
  for (const checker::AccessTime& time : times) {
    const checker::Event& event = execution.events[time.event];
    if (time.takes_effect >= earliest[event.cell]) continue;
    earliest[event.cell] = time.takes_effect;
    users[event.cell] = event.thread;
  }
  return users;
}

// A point in a loop has one pause for all rounds, and gets that of the first. Time that cannot be spent at one access
// is spent at the next.
hardware::Timetable timetable_of(const checker::Execution& execution, const std::vector<hardware::PausePoint>& points) {
  const std::vector<checker::AccessTime> times = checker::time_accesses(execution);
  hardware::Timetable timetable{std::vector<hardware::Timetable::Stop>(points.size()),
                                first_users_of_cells(execution, times)};
  std::array<ThreadTime, hardware::max_threads> threads{};
  std::vector<bool> is_set(points.size());
  for (const checker::AccessTime& time : times) {
    const checker::Event& event = execution.events[time.event];
    ThreadTime& thread = threads.at(event.thread);
    if (time.follows_full_fence) thread.now = std::max(thread.now, thread.drained);
    if (event.op->pause_point < 0) continue;
    const auto first_point = std::ranges::find(points, int{event.thread}, &hardware::PausePoint::thread);
    const auto point = first_point - points.begin() + event.op->pause_point;
    hardware::Timetable::Stop& stop = timetable.stops.at(point);
    if (!is_set[point]) {
      is_set[point] = true;
      stop.pause = std::max(0, time.begins - thread.now);
      thread.now += stop.pause;
    }
    if (event.kind != checker::Event::Kind::write || time.takes_effect == time.begins) continue;
    stop.hold = std::max(stop.hold, time.takes_effect - std::max(time.begins, thread.drained));
    thread.drained = std::max(thread.drained, time.takes_effect);
  }
  return timetable;
}

}  // namespace

std::vector<hardware::PausePoint> pause_points_in(const language::Test& paused) {
  std::vector<hardware::PausePoint> points;
  for (int thread = 0; thread < count_of(paused.threads); ++thread)
    for (const bool writes : language::pause_points_of(paused.threads[thread])) points.push_back({thread, writes});
  return points;
}

Timetables make_timetables(const language::Test& paused, const checker::Exploration& exploration) {
  const std::vector<hardware::PausePoint> points = pause_points_in(paused);
  Timetables made;
  const auto add = [&](const language::State& state, const checker::Execution& execution, bool is_wanted) {
    if (!made.by_state.emplace(state, count_of(made.list)).second) return;
    made.list.emplace_back(timetable_of(execution, points)).is_wanted = is_wanted;
  };
  if (const auto& witness = exploration.forbidden_witness) add(witness->state, witness->execution, true);
  for (const bool wanted : {true, false})
    for (const auto& [state, execution] : exploration.examples)
      if (language::holds(paused.filter, state) && language::is_forbidden(paused, state) == wanted)
        add(state, execution, wanted);
  return made;
}

void borrow_wanted(Timetables& own, const Timetables& twins) {
  if (!own.list.empty() && own.list[0].is_wanted) return;
  for (const hardware::Timetable& timetable : twins.list)
    if (timetable.is_wanted) own.list.emplace_back(timetable).is_borrowed = true;
}

void aim_kernel(hardware::Kernel& kernel, const language::Test& test, const Timetables& timetables) {
  kernel.timetables = timetables.list;
  kernel.timetable_for = [test, by_state = timetables.by_state](const hardware::RawState& raw) {
    const auto found = by_state.find(typed_state(test, raw));
    return found == by_state.end() ? -1 : found->second;
  };
}

}  // namespace fenceline::experiment
