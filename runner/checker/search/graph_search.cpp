// A depth-first search over execution graphs, in the family of GenMC (Kokologiannakis, Raad and Vafeiadis, PLDI 2019).
// Where GenMC goes back to revisit a read, a read here waits.
//
// The graph grows an event at a time, from the first thread that can run, by these rules:
//
// - A write takes each place in its cell's coherence order that its thread has not passed yet.
// - A read takes each write that exists and that its thread has not passed, or else waits, and then takes only a write
//   that is added later. So each execution is built once.
// - When all threads wait for each other, only load buffering can go on, and one read guesses (guesses.hpp).
// - The axioms accept every prefix of what they accept, so a prefix that they reject is dropped. They are asked after
//   a step that went against the newest write, and about the finished graph (graph_judge.hpp).
//
// Loops would make the search endless. Three things keep it finite:
//
// - An idle round (idle_rounds.hpp) is left out, since the execution without it ends in the same state. The thread
//   stops there, spinning. If what it read is then overwritten, the branch in which its read waited covers the rest,
//   and this one is dropped. If it never is, that is a deadlock. (GenMC's spin-assume: Kokologiannakis, Ren and
//   Vafeiadis, FMCAD 2021.)
// - Threads that are alike start in one order only.
// - Any other loop is cut off after a number of retries. The result then says that it met the bound, and
//   proves nothing.
#include "checker/search/graph_search.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "base/support/errors.hpp"
#include "base/support/lookup.hpp"
#include "base/support/numbers.hpp"
#include "checker/search/dependencies.hpp"
#include "checker/search/grace_periods.hpp"
#include "checker/search/graph_judge.hpp"
#include "checker/search/guesses.hpp"

namespace fenceline::checker {
namespace {

using Status = SymbolicThread::Status;

// Each event takes a few frames of the stack.
constexpr int most_events = 1200;
// Below this size, finishing a graph costs less than checking its prefixes.
constexpr int smallest_prefix_to_check = 10;
constexpr std::uint64_t states_to_look_for_shorter = 20'000;

class GraphSearch {
 public:
  GraphSearch(const FlatTest& test, const Axioms& axioms, Goal goal, int most_retries, Shortcuts shortcuts,
              WorkMeter& meter)
      : partial_(test, axioms, most_retries, shortcuts),
        goal_(goal),
        meter_(meter),
        tests_dependencies_(test.is_compiled() && axioms.kept_in_order),
        shortcuts_(shortcuts),
        may_wait_for_ever_(goal != Goal::first_forbidden && may_stay_in_a_section(test)) {}

  Exploration run() {
    while (!stopped() && guesses_.begin_pass()) explore();
    // Every step has been taken back.
    FENCELINE_ASSERT(events_.empty() && guesses_.made.empty());
    result_.exhausted = !stopped() && unfinished_limit_.empty();
    if (result_.limit.empty()) result_.limit = unfinished_limit_;
    return std::move(result_);
  }

 private:
  // A race makes every state possible, so the rest of the search could add only a shorter witness.
  bool has_seen_enough() const {
    return result_.forbidden_witness && (result_.racy || goal_ == Goal::witnesses) &&
           result_.states_visited > states_to_look_for_shorter;
  }

  bool stopped() const { return meter_.is_spent() || result_.meets(goal_) || has_seen_enough(); }

  bool has_new_candidate(ThreadId t) const {
    return std::ranges::any_of(partial_.execution.coherence[partial_.next_cell(t)],
                               [&](EventId write) { return write >= threads_[t].first_candidate; });
  }

  bool is_dead_end(ThreadId t) const {
    switch (threads_[t].status) {
      case Status::waiting: return !has_new_candidate(t) && !partial_.others_may_write(t, partial_.next_cell(t));
      case Status::spinning: return partial_.spins_on_stale_value(t);
      case Status::redundant: return true;
      default: return false;
    }
  }

  std::optional<ThreadId> next_thread() const {
    for (ThreadId t; t < partial_.thread_count(); ++t)
      if (threads_[t].status == Status::running && !partial_.waits_for_twin(t)) return t;
    for (ThreadId t; t < partial_.thread_count(); ++t)
      if (threads_[t].status == Status::waiting && has_new_candidate(t)) return t;
    return std::nullopt;
  }

  // Notes where the search falls short of an execution that the model may allow.
  void note_bounds() {
    const auto some_thread = [&](Status status) {
      return std::ranges::count(threads_, status, &SymbolicThread::status) > 0;
    };
    if (!result_.met_bound && some_thread(Status::cut_off)) result_.met_bound = partial_.is_consistent();
    if (!unfinished_limit_.empty()) return;
    if (partial_.size() >= most_events && partial_.is_consistent()) {
      unfinished_limit_ = fmt::format("the limit of {} events in one execution", with_commas(most_events));
      result_.met_bound |= partial_.test.has_loop();
    }
    if (some_thread(Status::endless) && partial_.is_consistent())
      unfinished_limit_ = "the limit of 1,000,000 steps between two accesses";
  }

  void explore() {
    if (stopped() || !meter_.count_state(result_)) return;
    for (ThreadId t; t < partial_.thread_count(); ++t)
      if (is_dead_end(t)) return;
    if (guesses_.one_is_hopeless()) return;
    note_bounds();
    if (partial_.size() >= most_events) return;
    if (const auto t = next_thread()) {
      step(*t);
    } else if (std::ranges::any_of(threads_, &SymbolicThread::may_go_on)) {
      guess();
    } else {
      judge_.judge(!guesses_.made.empty());
    }
  }

  // Explores on with a changed copy of a thread, and puts the thread back.
  void proceed(ThreadId t, SymbolicThread changed, int target) {
    changed.status = Status::running;
    changed.first_candidate = {};
    go_to(changed, target, partial_.code[t]);
    run_locally(changed, partial_.code[t]);
    std::swap(threads_[t], changed);
    explore();
    std::swap(threads_[t], changed);
  }

  void step(ThreadId t) {
    FENCELINE_ASSERT(threads_[t].may_go_on() && !partial_.next_op(t).is_local());
    const Op& op = partial_.next_op(t);
    if (op.kind == Op::Kind::choose) {
      choose(t, false);
      choose(t, true);
    } else if (op.kind == Op::Kind::fence) {
      fence(t);
    } else if (op.reads()) {
      choose_source(t);
    } else {
      store(t);
    }
  }

  void choose(ThreadId t, bool jumps) {
    const Op& op = partial_.next_op(t);
    SymbolicThread thread = threads_[t];
    thread.choices.add(jumps);
    thread.spurious_failures += jumps && op.spurious;
    ++thread.forks;
    proceed(t, std::move(thread), jumps ? op.target : threads_[t].pc + 1);
  }

  // The event of a thread's next op, as far as all kinds agree.
  Event event_of(ThreadId t, Event::Kind kind, Order order) const {
    const Op& op = partial_.next_op(t);
    Event event{.kind = kind, .thread = t, .op = &op, .order = order, .control = threads_[t].control};
    if (!op.is_access()) return event;
    event.cell = partial_.next_cell(t);
    event.address = threads_[t].get(op.address).taint;
    return event;
  }

  // In C++, whatever races with an access also races with an earlier one like it, unless a release parts the two.
  bool races_as_before(const Event& access) const {
    if (!shortcuts_.repeated_races || !partial_.axioms.races_show_in_a_prefix) return false;
    for (EventId at = threads_[access.thread].last_event; at >= 0; --at) {
      const Event& earlier = events_[at];
      if (earlier.thread != access.thread) continue;
      if (releases(earlier.order) && earlier.kind != Event::Kind::read) return false;
      if (earlier.op == access.op && earlier.kind == access.kind && earlier.cell == access.cell) return true;
    }
    return false;
  }

  void add(Event event, SymbolicThread& thread) {
    if (tests_dependencies_) keep_real_dependencies(partial_, event);
    thread.last_event = partial_.size();
    // Whether Linux's accesses race depends on what they read, so there every access may go another way itself.
    thread.forks += !partial_.axioms.races_show_in_a_prefix;
    if (event.cell >= 0 && judge_.may_race_on(event.cell) && !races_as_before(event))
      thread.forks_before_racy_event = thread.forks;
    thread.forks += event.kind == Event::Kind::read;
    events_.push_back(std::move(event));
  }

  void fence(ThreadId t) {
    SymbolicThread thread = threads_[t];
    add(event_of(t, Event::Kind::fence, partial_.next_op(t).order), thread);
    proceed(t, std::move(thread), threads_[t].pc + 1);
    events_.pop_back();
    if (!may_wait_for_ever_ || !is_grace_period(partial_.next_op(t))) return;
    threads_[t].status = Status::blocked;
    explore();
    threads_[t].status = Status::running;
  }

  void choose_source(ThreadId t) {
    const CellId cell = partial_.next_cell(t);
    const std::vector<EventId>& writes = partial_.execution.coherence[cell];
    const int oldest = partial_.oldest_readable(t, cell);
    for (int seen = count_of(writes); seen >= oldest && !stopped(); --seen) {
      const EventId source = seen == 0 ? initial_write : writes[seen - 1];
      if (threads_[t].status == Status::running || source >= threads_[t].first_candidate)
        read(t, source, partial_.value_of(source, cell), seen < count_of(writes));
    }
    if (!partial_.others_may_write(t, cell)) return;
    const Status status = std::exchange(threads_[t].status, Status::waiting);
    const EventId first_candidate = std::exchange(threads_[t].first_candidate, partial_.size());
    explore();
    threads_[t].status = status;
    threads_[t].first_candidate = first_candidate;
  }

  // A dependency passes through a thread's own store to its next load of that cell.
  EventSet picked_through_memory(ThreadId t, CellId cell) const {
    for (EventId at = threads_[t].last_event; at >= 0; --at)
      if (const Event& e = events_[at]; e.thread == t && e.cell == cell && e.kind == Event::Kind::write)
        return e.address.picked | e.data.picked;
    return {};
  }

  // Adds the read, and gives the thread as it stands after it.
  SymbolicThread add_read(ThreadId t, EventId source, Value value, bool writes) {
    SymbolicThread thread = threads_[t];
    const Op& op = partial_.next_op(t);
    const bool failed = op.kind == Op::Kind::compare_swap && !writes;
    Event event = event_of(t, Event::Kind::read, read_part(failed ? op.failure_order : op.order));
    event.value = value;
    event.source = source;
    event.data.picked = picked_through_memory(t, event.cell);
    const EventSet self = EventSet::only(partial_.size());
    const Taint loaded{self, self | event.data.picked};
    thread.set(op.status, {!failed, loaded | thread.get(op.b).taint});
    thread.set(op.result, {wrap(value, op.type), loaded});
    if (op.exclusive) thread.exclusive_read = partial_.size();
    add(std::move(event), thread);
    return thread;
  }

  void add_write(ThreadId t, SymbolicThread& thread, EventId paired_read) {
    const Op& op = partial_.next_op(t);
    const Tainted operand = threads_[t].get(op.a);
    const Value old = paired_read < 0 ? 0 : events_[paired_read].value;
    Event event = event_of(t, Event::Kind::write, write_part(op.order));
    event.value = stored_value(partial_.test, op, old, operand.value);
    event.paired_read = paired_read;
    event.data = operand.taint;
    event.data.picked |= threads_[t].get(op.b).taint.picked;
    const bool uses_old_value = op.kind == Op::Kind::compare_swap || op.op != Operator::replace;
    if (uses_old_value) event.data.picked |= EventSet::only(paired_read) | events_[paired_read].data.picked;
    thread.changes += paired_read < 0 ? !repeats_itself(event) : event.value != old;
    add(std::move(event), thread);
  }

  // Nobody can tell a repeated store from a single one when the cell has no other writer.
  bool repeats_itself(const Event& store) const {
    const std::vector<EventId>& writes = partial_.execution.coherence[store.cell];
    if (writes.empty() || !shortcuts_.repeated_stores) return false;
    const Event& last = events_[writes.back()];
    // A later load gets the dependencies of the store that it reads.
    const bool keeps_dependencies = (last.data.picked - store.data.picked).empty() &&
                                    (last.data.computed - store.data.computed).empty() &&
                                    (last.address.picked - store.address.picked).empty();
    if (last.op != store.op || last.value != store.value || (!keeps_dependencies && partial_.axioms.kept_in_order))
      return false;
    const auto is_writer = [&](const ThreadCode& code) { return code.outlook.may_write[0][store.cell]; };
    return std::ranges::count_if(partial_.code, is_writer) == 1;
  }

  void read(ThreadId t, EventId source, Value value, bool stale) {
    const Op& op = partial_.next_op(t);
    // With another value than the expected one, the other way of the choice fails just the same.
    const bool fails_anyway = op.spurious && wrap(value, op.type) != wrap(threads_[t].value(op.b), op.type);
    if (fails_anyway && shortcuts_.spurious_failures) return;
    const EventId self = partial_.size();
    const bool writes = writes_after_reading(op, value, threads_[t].value(op.b));
    SymbolicThread thread = add_read(t, source, value, writes);
    if (writes) {
      write(t, thread, self);
    } else if (!stale || self < smallest_prefix_to_check || partial_.is_consistent()) {
      proceed(t, std::move(thread), threads_[t].pc + 1);
    }
    events_.pop_back();
  }

  void store(ThreadId t) {
    SymbolicThread thread = threads_[t];
    const Op& op = partial_.next_op(t);
    if (op.kind != Op::Kind::store_conditional) return write(t, thread, no_event);
    const EventId paired_read = std::exchange(thread.exclusive_read, no_event);
    const bool fails = op.spurious || paired_read < 0 || events_[paired_read].cell != partial_.next_cell(t);
    const EventSet self = op.status_depends_on_store && !fails ? EventSet::only(partial_.size()) : EventSet();
    thread.set(op.status, {fails, {self, self}});
    if (fails) return proceed(t, std::move(thread), threads_[t].pc + 1);
    write(t, thread, paired_read);
  }

  // Whether a write is the second half of an atomic instruction that is known to read the write just before it.
  bool clings(const Event& write) const {
    return write.paired_read >= 0 && write.op->reads() && events_[write.paired_read].source != future_write;
  }

  // Tries the write at every place in coherence order that is still open.
  void write(ThreadId t, SymbolicThread& thread, EventId paired_read) {
    std::vector<EventId>& writes = partial_.execution.coherence[partial_.next_cell(t)];
    const EventId self = partial_.size();
    const int first = partial_.writes_seen(t, partial_.next_cell(t));
    add_write(t, thread, paired_read);
    for (int at = clings(events_[self]) ? first : count_of(writes); at >= first && !stopped(); --at) {
      const bool newest = at == count_of(writes);
      if (!newest && clings(events_[writes[at]])) continue;
      writes.insert(writes.begin() + at, self);
      if (newest || self < smallest_prefix_to_check || partial_.is_consistent()) {
        guesses_.learn();
        settle_guesses(thread, 0);
      }
      writes.erase(writes.begin() + at);
    }
    events_.pop_back();
  }

  void guess() {
    const auto t = guesses_.guesser();
    if (!t) return;
    for (const auto& [value, generation] : guesses_.values_for(*t)) {
      guesses_.made.push_back({partial_.size(), generation});
      read(*t, future_write, value, false);
      guesses_.made.pop_back();
    }
  }

  // The newest event, a write, may be what any of the open guesses from this one on has read.
  void settle_guesses(const SymbolicThread& writer, std::size_t first) {
    const EventId write = partial_.size().plus(-1);
    for (std::size_t i = first; i < guesses_.made.size() && !stopped(); ++i) {
      const Guess guess = guesses_.made[i];
      if (!guesses_.bears_out(write, guess)) continue;
      events_[guess.read].source = write;
      if (meter_.count_state(result_) && partial_.is_consistent()) settle_guesses(writer, i + 1);
      events_[guess.read].source = future_write;
    }
    proceed(events_[write].thread, writer, writer.pc + 1);
  }

  PartialExecution partial_;
  IdVector<ThreadId, SymbolicThread>& threads_ = partial_.threads;
  Events& events_ = partial_.events;
  Goal goal_;
  WorkMeter& meter_;
  bool tests_dependencies_;
  Shortcuts shortcuts_;
  bool may_wait_for_ever_;  // in a grace period
  Exploration result_;
  std::string unfinished_limit_;  // one that cut an execution short, and let the search go on
  Guesses guesses_{partial_};
  GraphJudge judge_{partial_, goal_, shortcuts_, result_};
};

}  // namespace

Exploration search_graphs(const FlatTest& test, const Axioms& axioms, Goal goal, int most_retries, Shortcuts shortcuts,
                          WorkMeter& meter) {
  return GraphSearch(test, axioms, goal, most_retries, shortcuts, meter).run();
}

}  // namespace fenceline::checker
