#include "checker/search/graph_judge.hpp"

#include <algorithm>

#include "base/support/errors.hpp"
#include "checker/search/dependencies.hpp"
#include "checker/search/grace_periods.hpp"

namespace fenceline::checker {
namespace {

using Status = SymbolicThread::Status;

CellSet plain_shared_cells(const FlatTest& test) {
  CellSet plain;
  for (const FlatThread& thread : test.threads)
    for (const Op& op : thread.ops)
      if (op.order == Order::plain) plain |= cells_in_reach(op);
  return plain.any() ? plain & shared_cells(test) : plain;
}

bool waits_for_ever(const SymbolicThread& thread) {
  return thread.status == Status::spinning || thread.status == Status::blocked;
}

bool is_deadlock(const PartialExecution& partial) {
  const auto& threads = partial.threads;
  if (!std::ranges::all_of(threads,
                           [](const SymbolicThread& t) { return t.status == Status::finished || waits_for_ever(t); }))
    return false;
  if (std::ranges::count(threads, Status::blocked, &SymbolicThread::status) == 0) return true;
  for (ThreadId t; t < partial.thread_count(); ++t)
    if (stays_in_a_section(partial.events, t,
                           threads[t].status == Status::spinning ? threads[t].idle_after : partial.size()))
      return true;
  return false;
}

}  // namespace

GraphJudge::GraphJudge(const PartialExecution& partial, Goal goal, Shortcuts shortcuts, Exploration& result)
    : partial_(partial), goal_(goal), skips_known_states_(shortcuts.known_states), result_(result) {
  if (partial.axioms.find_race) racy_cells_ = plain_shared_cells(partial.test);
}

bool GraphJudge::improves(const std::optional<Witness>& witness) const {
  return wants_witnesses(goal_) && (!witness || partial_.events.size() < witness->execution.events.size());
}

bool GraphJudge::is_allowed(bool has_guesses, bool is_whole) {
  // A guess that no write bore out must have been dropped, and every other read has its source's value.
  for (const Event& event : partial_.events)
    FENCELINE_ASSERT(event.kind != Event::Kind::read ||
                     (event.source != future_write && event.value == partial_.value_of(event.source, event.cell)));
  const Graph graph(partial_.execution);
  if (!partial_.axioms.consistent(graph)) return false;
  if (has_guesses && partial_.test.is_compiled() && !is_grounded(partial_)) return false;
  if (const auto race = seeks_race() && (is_whole || partial_.axioms.races_show_in_a_prefix)
                            ? partial_.axioms.find_race(graph)
                            : std::nullopt) {
    result_.racy = true;
    if (wants_witnesses(goal_)) result_.race_witness = Witness{.execution = partial_.execution, .race = race};
  }
  return true;
}

// A value that is copied round a cycle could be any value. Linux's model allows that among plain accesses.
bool GraphJudge::shows_value_from_thin_air() const {
  const Graph graph(partial_.execution);
  const Relation flow = closure(graph.rf | graph.dependency([](const Event& e) -> auto& { return e.data.computed; }));
  EventSet on_cycle;
  for (int event = 0; event < graph.size; ++event)
    if (flow.has(event, event)) on_cycle.add(event);
  const EventSet arbitrary = image(flow, on_cycle);
  const Test& test = *partial_.test.source;
  return std::ranges::any_of(test.observed, [&](const Observed& observed) {
    if (!observed.in_memory())
      return !(partial_.threads[ThreadId(observed.thread)].registers[observed.index].taint.computed & arbitrary)
                  .empty();
    const std::vector<EventId>& writes = partial_.execution.coherence[cell_of(test, observed)];
    return !writes.empty() && arbitrary.has(writes.back());
  });
}

void GraphJudge::judge_finished(bool has_guesses) {
  if (has_guesses && racy_cells_.any() && !partial_.test.is_compiled() && shows_value_from_thin_air() &&
      partial_.is_consistent())
    result_.note({Fault::Kind::unsupported,
                  "the final state can hold a value out of thin air, which could be any value; that is not supported"});
  const State state = final_state(
      partial_.test, [&](ThreadId t, int reg) { return partial_.threads[t].registers[reg].value; },
      [&](CellId cell) { return partial_.final_value(cell); });
  const bool forbidden = is_forbidden(*partial_.test.source, state);
  const bool is_better_witness = forbidden && improves(result_.forbidden_witness);
  const bool is_news = is_better_witness || seeks_race() || !result_.states.contains(state) || !skips_known_states_;
  if (!is_news || !is_allowed(has_guesses, holds(partial_.test.source->filter, state))) return;
  result_.states.insert(state);
  ++result_.executions;
  if (result_.wants_example(goal_, state)) result_.examples[state] = partial_.execution;
  result_.reaches_forbidden |= forbidden;
  if (is_better_witness) result_.forbidden_witness = Witness{partial_.execution, state};
}

void GraphJudge::note_fault(ThreadId t) {
  const Op& op = partial_.next_op(t);
  const Value value = partial_.threads[t].value(op.is_access() ? op.address : op.b);
  if (result_.note(fault_at(partial_.test, t, op, value)) && wants_witnesses(goal_))
    result_.fault_witness = Witness{partial_.execution};
}

// The search has dropped every execution in which a thread spins on a value that is not the last.
void GraphJudge::judge_unfinished(bool has_guesses) {
  const auto& threads = partial_.threads;
  const bool deadlock = is_deadlock(partial_);
  const bool is_better_witness = deadlock && improves(result_.deadlock_witness);
  const bool faulted = std::ranges::count(threads, Status::faulted, &SymbolicThread::status) > 0;
  const bool is_news = is_better_witness || (deadlock && !result_.deadlock) || faulted || seeks_race();
  if (!is_news || !is_allowed(has_guesses, false)) return;
  result_.deadlock |= deadlock;
  std::vector<int> waiting_line;
  for (ThreadId t; t < partial_.thread_count(); ++t) {
    if (threads[t].status == Status::faulted) note_fault(t);
    waiting_line.push_back(waits_for_ever(threads[t]) ? partial_.next_op(t).line : 0);
  }
  if (is_better_witness)
    result_.deadlock_witness = Witness{.execution = partial_.execution, .waiting_line = std::move(waiting_line)};
}

void GraphJudge::judge(bool has_guesses) {
  if (std::ranges::all_of(partial_.threads, [](const SymbolicThread& t) { return t.status == Status::finished; })) {
    judge_finished(has_guesses);
  } else {
    judge_unfinished(has_guesses);
  }
}

}  // namespace fenceline::checker
