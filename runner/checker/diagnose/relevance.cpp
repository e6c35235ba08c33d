#include "checker/diagnose/relevance.hpp"

#include <algorithm>
#include <set>
#include <tuple>

#include "base/support/lookup.hpp"

namespace fenceline::checker {
namespace {

bool is_observed(const Test& test, CellId cell) {
  return std::ranges::any_of(
      test.observed, [&](const Observed& observed) { return observed.in_memory() && cell_of(test, observed) == cell; });
}

std::vector<bool> essential_events(const Test& test, const Diagnosis& diagnosis) {
  const Witness& witness = diagnosis.witness;
  const Events& events = witness.execution.events;
  const bool ends_in_state = diagnosis.kind == Diagnosis::Kind::forbidden;
  std::vector<bool> essential(events.size());
  std::vector<int> last(test.threads.size(), -1);
  for (EventId at; at < count_of(events); ++at) {
    essential[at] = ends_in_state && is_observed(test, events[at].cell);
    if (events[at].kind != Event::Kind::fence) last[events[at].thread] = at;
  }
  for (const CycleEdge& edge : diagnosis.cycle) essential[edge.from] = true;
  if (witness.race) essential[witness.race->first] = essential[witness.race->second] = true;
  for (ThreadId thread; thread < count_of(last); ++thread) {
    const bool is_stopped = !ends_in_state && !witness.race;
    if (last[thread] >= 0 && is_stopped) essential[last[thread]] = true;
  }
  return essential;
}

// Then the outcome comes from a write that the thread did not make, and its reads say why.
bool leaves_out_a_write(const Test& test, const Diagnosis& diagnosis, ThreadId thread) {
  const std::vector<LocationUse> uses = location_use(test, test.threads[thread]);
  const auto is_left_unwritten = [&](const Observed& observed) {
    return observed.in_memory() && uses[observed.index].written &&
           std::ranges::none_of(diagnosis.witness.execution.events, [&](const Event& event) {
             return event.thread == thread && event.kind == Event::Kind::write && event.cell == cell_of(test, observed);
           });
  };
  return diagnosis.kind == Diagnosis::Kind::forbidden && std::ranges::any_of(test.observed, is_left_unwritten);
}

// A spin loop's earlier rounds.
std::vector<bool> reads_made_again(const Events& events) {
  std::vector<bool> again(events.size());
  std::set<std::tuple<const Op*, CellId, EventId>> later;
  for (EventId at = events.end_id().plus(-1); at >= 0; --at)
    if (const Event& read = events[at]; read.kind == Event::Kind::read)
      again[at] = !later.emplace(read.op, read.cell, read.source).second;
  return again;
}

}  // namespace

// Backwards from what is essential: a read helps to explain what its thread does later, and a write what another thread
// read.
std::vector<Relevance> relevance_of_events(const Test& test, const Diagnosis& diagnosis) {
  const Events& events = diagnosis.witness.execution.events;
  const std::vector<bool> essential = essential_events(test, diagnosis);
  const std::vector<bool> is_read_again = reads_made_again(events);
  std::vector<Relevance> relevance(events.size(), Relevance::needless);
  std::vector<int> story_end(test.threads.size(), -1);
  for (const Observed& observed : test.observed)
    if (!observed.in_memory()) story_end[observed.thread] = count_of(events);

  for (ThreadId thread; thread < count_of(test.threads); ++thread)
    if (leaves_out_a_write(test, diagnosis, thread)) story_end[thread] = count_of(events);
  for (std::vector<Relevance> before; before != relevance;) {
    before = relevance;
    const auto keep = [&](EventId at) {
      relevance[at] = essential[at] ? Relevance::essential : Relevance::useful;
      story_end[events[at].thread] = std::max<int>(story_end[events[at].thread], at);
    };
    for (EventId at = events.end_id().plus(-1); at >= 0; --at) {
      const Event& event = events[at];
      const bool is_own = event.source >= 0 && events[event.source].thread == event.thread;
      const bool informs =
          event.kind == Event::Kind::read && at < story_end[event.thread] && !is_own && !is_read_again[at];
      if (essential[at] || informs || (event.paired_read >= 0 && relevance[event.paired_read] != Relevance::needless))
        keep(at);
      if (relevance[at] == Relevance::needless) continue;
      if (event.source >= 0 && !is_own) keep(event.source);
      if (event.paired_read >= 0) keep(event.paired_read);
    }
  }
  return relevance;
}

}  // namespace fenceline::checker
