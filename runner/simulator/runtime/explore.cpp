#include "simulator/runtime/explore.hpp"

#include <utility>

#include "simulator/runtime/heap.hpp"

namespace fenceline::simulator {
namespace {

// In steps and runs, not seconds, so that the same failure always gives the same trace.
constexpr std::uint64_t steps_for_shrinking = 400'000;
constexpr std::uint64_t steps_to_start = 100;
constexpr std::uint64_t events_traced = 6000;

std::size_t oddness(const Script& script) {
  const auto is_odd = [](std::uint8_t choice) { return choice != 0; };
  return std::ranges::count_if(script.threads, is_odd) + std::ranges::count_if(script.values, is_odd);
}

}  // namespace

Ending Explorer::run(const Plan& plan) {
  Guard::begin_execution();
  Execution execution(plan, races_);
  Ending ending = execution.run(subject_.main, subject_.argument);
  free_quarantine(execution.quarantine);
  if (subject_.finish) subject_.finish(ending);
  return ending;
}

std::optional<Ending> Explorer::shrink_and_trace(Plan plan, Ending ending, Trace& trace) {
  // One that is longer than the whole allowance is told as it is.
  std::uint64_t spent = ending.steps;
  // A simpler choice may lead into an endless loop.
  const std::uint64_t most_events =
      std::exchange(plan.most_events, std::min(plan.most_events, 10 * ending.events + steps_for_shrinking));
  // Runs of choices become the simplest one, long runs first.
  for (bool improved = true; std::exchange(improved, false);) {
    for (const auto list : {&Script::threads, &Script::values}) {
      for (std::size_t length = (ending.script.*list).size(); length > 0; length /= 2) {
        for (std::size_t first = 0; first < (ending.script.*list).size() && spent < steps_for_shrinking;
             first += length) {
          Script simpler = ending.script;
          const auto part = std::span(simpler.*list).subspan(first, std::min(length, (simpler.*list).size() - first));
          if (std::ranges::max(part) == 0) continue;
          std::ranges::fill(part, 0);
          plan.script = &simpler;
          Ending tried = run(plan);
          spent += steps_to_start + tried.steps;
          if (!end_alike(tried, ending) || oddness(tried.script) >= oddness(ending.script)) continue;
          ending = std::move(tried);
          improved = true;
        }
      }
    }
  }
  plan.most_events = most_events;
  // Once more untraced: in a test program, a first execution has also set up static locals, and numbers its events so.
  const Script script = ending.script;
  plan.script = &script;
  return run_traced(plan, ending.steps < steps_for_shrinking ? run(plan) : ending, trace);
}

std::optional<Ending> Explorer::run_traced(Plan plan, const Ending& ending, Trace& trace) {
  plan.trace = &trace;
  plan.wanted = ending.waits;
  plan.wanted.push_back(ending.rival);
  plan.first_traced = ending.events - std::min(ending.events, events_traced);
  Ending traced = run(plan);
  return traced.failure == ending.failure ? std::optional(std::move(traced)) : std::nullopt;
}

}  // namespace fenceline::simulator
