#include "checker/search/partial_execution.hpp"

#include <algorithm>

#include "base/support/errors.hpp"
#include "base/support/lookup.hpp"

namespace fenceline::checker {
namespace {

// How many writes there are up to and with this one.
int rank_of(EventId write, const std::vector<EventId>& writes) {
  if (write == initial_write) return 0;
  const auto place = std::ranges::find(writes, write);
  FENCELINE_ASSERT(place != writes.end());
  return static_cast<int>(place - writes.begin()) + 1;
}

}  // namespace

PartialExecution::PartialExecution(const FlatTest& flat, const Axioms& model, int most_retries, Shortcuts shortcuts)
    : test(flat), axioms(model) {
  execution.is_compiled = test.is_compiled();
  execution.coherence.resize(test.memory.size());
  for (ThreadId t; t < count_of(test.threads); ++t)
    code.push_back({test.threads[t], look_ahead(test, t, axioms.load_buffering, shortcuts), events, axioms,
                    most_retries, test.is_compiled(), shortcuts.idle_rounds});
  // In a language, dependencies only keep guessed values from coming out of thin air.
  const bool dependencies_count = axioms.kept_in_order || may_guess();
  for (ThreadCode& thread : code) {
    thread.dependencies_count = dependencies_count;
    threads.push_back(start_thread(thread));
  }
}

bool PartialExecution::may_guess() const {
  return std::ranges::any_of(code, [](const ThreadCode& thread) {
    return std::ranges::any_of(thread.outlook.early_writes, [](const CellSet& cells) { return cells.any(); });
  });
}

bool PartialExecution::others_may_write(ThreadId reader, CellId cell) const {
  for (ThreadId t; t < thread_count(); ++t)
    if (t != reader && may_write(t, cell)) return true;
  return false;
}

bool PartialExecution::waits_for_twin(ThreadId t) const {
  const ThreadId twin = code[t].outlook.twin;
  return twin >= 0 && threads[twin].last_event < 0 && threads[twin].may_go_on();
}

Value PartialExecution::final_value(CellId cell) const {
  const std::vector<EventId>& writes = execution.coherence[cell];
  return value_of(writes.empty() ? initial_write : writes.back(), cell);
}

int PartialExecution::writes_seen(ThreadId t, CellId cell) const {
  for (EventId at = size().plus(-1); at >= 0; --at) {
    const Event& event = events[at];
    if (event.thread != t || event.cell != cell || event.source == future_write) continue;
    return rank_of(event.kind == Event::Kind::write ? at : event.source, execution.coherence[cell]);
  }
  return 0;
}

int PartialExecution::oldest_readable(ThreadId t, CellId cell) const {
  for (EventId at = threads[t].last_event; at >= 0; --at)
    if (events[at].thread == t && events[at].cell == cell)
      return writes_seen(t, cell) + (events[at].source == future_write);
  return 0;
}

bool PartialExecution::spins_on_stale_value(ThreadId t) const {
  for (EventId at = threads[t].idle_after.plus(1); at <= threads[t].last_event; ++at) {
    const Event& read = events[at];
    if (read.thread != t || read.kind != Event::Kind::read) continue;
    if (read.source == future_write) return true;
    const std::vector<EventId>& writes = execution.coherence[read.cell];
    const auto differs = [&](EventId write) { return events[write].value != read.value; };
    if (std::any_of(writes.begin() + rank_of(read.source, writes), writes.end(), differs)) return true;
  }
  return false;
}

}  // namespace fenceline::checker
