#include "search/partial_execution.hpp"

#include <algorithm>

#include "support/lookup.hpp"

namespace fenceline {
namespace {

// How many writes there are up to and with this one.
int rank_of(int write, const std::vector<int>& writes) {
  return write == initial_write ? 0 : static_cast<int>(std::ranges::find(writes, write) - writes.begin()) + 1;
}

}  // namespace

PartialExecution::PartialExecution(const FlatProgram& flat, const Axioms& model, int most_retries)
    : program(flat), axioms(model) {
  execution.is_compiled = program.is_compiled();
  execution.coherence.resize(program.memory.size());
  for (int t = 0; t < count_of(program.threads); ++t) {
    code.push_back(
        {program.threads[t], look_ahead(program, t, axioms.load_buffering), most_retries, program.is_compiled()});
    threads.push_back(start_thread(code.back()));
  }
}

bool PartialExecution::others_may_write(int reader, int cell) const {
  for (int t = 0; t < thread_count(); ++t)
    if (t != reader && may_write(t, cell)) return true;
  return false;
}

bool PartialExecution::waits_for_twin(int t) const {
  const int twin = code[t].outlook.twin;
  return twin >= 0 && threads[twin].last_event < 0 && threads[twin].may_go_on();
}

Value PartialExecution::final_value(int cell) const {
  const std::vector<int>& writes = execution.coherence[cell];
  return value_of(writes.empty() ? initial_write : writes.back(), cell);
}

int PartialExecution::writes_seen(int t, int cell) const {
  for (int at = size() - 1; at >= 0; --at) {
    const Event& event = events[at];
    if (event.thread != t || event.cell != cell || event.source == future_write) continue;
    return rank_of(event.kind == Event::Kind::write ? at : event.source, execution.coherence[cell]);
  }
  return 0;
}

int PartialExecution::oldest_readable(int t, int cell) const {
  for (int at = threads[t].last_event; at >= 0; --at)
    if (events[at].thread == t && events[at].cell == cell)
      return writes_seen(t, cell) + (events[at].source == future_write);
  return 0;
}

bool PartialExecution::spins_on_stale_value(int t) const {
  for (int at = threads[t].idle_after + 1; at <= threads[t].last_event; ++at) {
    const Event& read = events[at];
    if (read.thread != t || read.kind != Event::Kind::read) continue;
    if (read.source == future_write) return true;
    const std::vector<int>& writes = execution.coherence[read.cell];
    const auto differs = [&](int write) { return events[write].value != read.value; };
    if (std::any_of(writes.begin() + rank_of(read.source, writes), writes.end(), differs)) return true;
  }
  return false;
}

}  // namespace fenceline
