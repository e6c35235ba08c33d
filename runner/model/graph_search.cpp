// The graph grows an event at a time. A read takes a write that exists, or waits for one that is added later. When
// all threads wait for each other, only load buffering can go on: one read guesses its value, and a later write must
// bear the guess out. Guesses come from values that some execution really wrote, so none comes out of thin air.
#include "model/graph_search.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <climits>
#include <map>
#include <utility>

#include "model/symbolic_thread.hpp"
#include "model/written_values.hpp"
#include "support/lookup.hpp"

namespace fenceline {
namespace {

using Status = SymbolicThread::Status;

// Below this size, finishing a graph costs less than checking its prefixes.
constexpr int smallest_prefix_to_check = 10;

constexpr std::uint64_t states_to_look_for_shorter = 20'000;

class GraphSearch {
 public:
  GraphSearch(const FlatProgram& program, const Axioms& axioms, Goal goal, SearchLimits limits)
      : program_(program), axioms_(axioms), goal_(goal), meter_(limits), written_(program.memory.size()) {
    execution_.coherence.resize(program.memory.size());
    for (const FlatThread& code : program.threads) {
      outlooks_.push_back(look_ahead(code, axioms.load_buffering, count_of(program.threads)));
      threads_.push_back(start_thread(code, outlooks_.back()));
      may_race_ |= axioms.find_race && any(code.ops, [](const Op& op) { return op.order == Order::plain; });
      may_guess_ |= any(outlooks_.back().early_writes, [](const CellSet& cells) { return cells.any(); });
    }
  }

  Exploration run() {
    // The first pass only notes where it would guess. It is quick, finds most failures, and learns the values.
    do {
      guessed_cells_.reset();
      needs_another_pass_ = false;
      lowest_generation_put_off_ = INT_MAX;
      explore();
      needs_another_pass_ |= lowest_generation_put_off_ < most_guesses_;
      first_pass_ = false;
    } while (needs_another_pass_ && !stopped());
    if (hit_event_limit_ && result_.limit.empty())
      result_.limit = fmt::format("the limit of {} events in one execution", max_events);
    return std::move(result_);
  }

 private:
  struct Guess {
    int read = 0;
    int generation = 0;
  };

  bool stopped() const { return !result_.limit.empty() || result_.meets(goal_) || has_seen_enough(); }
  int event_count() const { return count_of(events_); }
  const Op& next_op(int t) const { return program_.threads[t].ops[threads_[t].pc]; }
  int next_cell(int t) const { return cell_of(next_op(t), threads_[t].get(next_op(t).offset).value).value_or(0); }
  bool consistent() const { return axioms_.consistent(Graph(execution_)); }
  Value value_of(int write, int cell) const {
    return write == initial_write ? program_.memory[cell] : events_[write].value;
  }

  Value final_value(int cell) const {
    const std::vector<int>& writes = execution_.coherence[cell];
    return value_of(writes.empty() ? initial_write : writes.back(), cell);
  }

  bool may_write(int t, int cell) const {
    return threads_[t].status <= Status::waiting && outlooks_[t].may_write[threads_[t].pc][cell];
  }

  bool others_may_write(int reader, int cell) const {
    for (int t = 0; t < count_of(threads_); ++t)
      if (t != reader && may_write(t, cell)) return true;
    return false;
  }

  bool has_new_candidate(int t) const {
    return any(execution_.coherence[next_cell(t)], [&](int write) { return write >= threads_[t].first_candidate; });
  }

  bool bears_out(int write, int read) const {
    const Event& guessed = events_[read];
    const Event& written = events_[write];
    return guessed.source == future_write && written.cell == guessed.cell && written.value == guessed.value &&
           written.thread != guessed.thread;
  }

  // Tries the weakest write that the thread could add next. Any later one would be ordered after at least as much.
  bool could_bear_out(int t, int read) {
    static constexpr Op weakest_store{.kind = Op::Kind::store};
    const int cell = events_[read].cell;
    if (t == events_[read].thread || !may_write(t, cell)) return false;
    // Only its own reads and fences can order a thread after the guess.
    if (events_.back().thread != t || events_.back().kind == Event::Kind::write ||
        threads_[t].status == Status::waiting)
      return true;
    events_[read].source = event_count();
    events_.push_back(
        {.kind = Event::Kind::write, .thread = t, .op = &weakest_store, .cell = cell, .control = threads_[t].control});
    const bool possible = consistent();
    events_.pop_back();
    events_[read].source = future_write;
    return possible;
  }

  // A race makes every state possible, so the rest of the search could add only a shorter witness.
  bool has_seen_enough() const {
    return result_.forbidden_witness && (result_.racy || goal_ == Goal::witnesses) &&
           result_.states_visited > states_to_look_for_shorter;
  }

  bool is_dead_end() {
    for (int t = 0; t < count_of(threads_); ++t)
      if (threads_[t].status == Status::waiting && !has_new_candidate(t) && !others_may_write(t, next_cell(t)))
        return true;
    return any(guesses_, [&](const Guess& guess) {
      bool possible = events_[guess.read].source != future_write;
      for (int t = 0; t < count_of(threads_) && !possible; ++t) possible = could_bear_out(t, guess.read);
      return !possible;
    });
  }

  void explore() {
    if (stopped() || !meter_.count_state(result_)) return;
    if (event_count() + 2 > max_events) {
      hit_event_limit_ = true;
      return;
    }
    if (is_dead_end()) return;
    for (const Status wanted : {Status::running, Status::waiting}) {
      for (int t = 0; t < count_of(threads_); ++t) {
        if (threads_[t].status != wanted || (wanted == Status::waiting && !has_new_candidate(t))) continue;
        const SymbolicThread saved = threads_[t];
        step(t);
        threads_[t] = saved;
        return;
      }
    }
    if (any(threads_, [](const SymbolicThread& thread) { return thread.status == Status::waiting; })) {
      guess();
    } else {
      judge();
    }
  }

  // Explores on from a changed copy of a thread, and puts the thread back.
  void proceed(int t, SymbolicThread changed, int target) {
    changed.status = Status::running;
    changed.first_candidate = 0;
    go_to(changed, target, program_.threads[t], outlooks_[t], event_count());
    std::swap(threads_[t], changed);
    explore();
    std::swap(threads_[t], changed);
  }

  void step(int t) {
    SymbolicThread& thread = threads_[t];
    run_locally(thread, program_.threads[t], outlooks_[t], event_count());
    if (thread.status == Status::endless) result_.limit = "the limit of 1,000,000 steps between two accesses";
    if (thread.status > Status::waiting) return explore();
    const Op& op = next_op(t);
    if (op.kind == Op::Kind::choose) {
      proceed(t, thread, thread.pc + 1);
      thread.spurious_failures += op.spurious;
      proceed(t, thread, op.target);
    } else if (op.kind == Op::Kind::fence) {
      events_.push_back({.thread = t, .op = &op, .order = op.order, .control = thread.control});
      proceed(t, thread, thread.pc + 1);
      events_.pop_back();
    } else if (op.reads()) {
      choose_source(t);
    } else {
      store(t);
    }
  }

  // How many of a cell's writes a thread has seen or made; coherence keeps it from going back.
  int writes_seen(int t, int cell) const {
    const std::vector<int>& writes = execution_.coherence[cell];
    for (int at = event_count() - 1; at >= 0; --at) {
      const Event& event = events_[at];
      if (event.thread != t || event.cell != cell || event.source == future_write) continue;
      const int write = event.kind == Event::Kind::write ? at : event.source;
      return write == initial_write
                 ? 0
                 : static_cast<int>(std::find(writes.begin(), writes.end(), write) - writes.begin()) + 1;
    }
    return 0;
  }

  void choose_source(int t) {
    const int cell = next_cell(t);
    const std::vector<int>& writes = execution_.coherence[cell];
    const int oldest = writes_seen(t, cell);
    for (int seen = count_of(writes); seen >= oldest; --seen) {
      const int source = seen == 0 ? initial_write : writes[seen - 1];
      if (threads_[t].status == Status::running || source >= threads_[t].first_candidate)
        read(t, source, value_of(source, cell), seen < count_of(writes));
    }
    if (!others_may_write(t, cell)) return;
    threads_[t].status = Status::waiting;
    threads_[t].first_candidate = event_count();
    explore();
  }

  // Arm passes a pick dependency on through a thread's own store to its next load of that cell.
  EventSet picked_through_memory(int t, int cell) const {
    for (int at = event_count() - 1; at >= 0; --at)
      if (const Event& e = events_[at]; e.thread == t && e.cell == cell && e.kind == Event::Kind::write)
        return e.address.picked | e.data.picked;
    return {};
  }

  void read(int t, int source, Value value, bool stale) {
    SymbolicThread thread = threads_[t];
    const Op& op = next_op(t);
    const int self = event_count();
    const Tainted expected = thread.get(op.b);
    const bool failed = op.kind == Op::Kind::compare_swap && wrap(value, op.type) != wrap(expected.value, op.type);
    Event event{Event::Kind::read, t,     &op,   read_part(failed ? op.failure_order : op.order),
                next_cell(t),      value, source};
    event.address = thread.get(op.offset).taint;
    event.data.picked = picked_through_memory(t, event.cell);
    event.control = thread.control;
    const Tainted operand = thread.get(op.a);
    const Taint loaded{EventSet::only(self), EventSet::only(self) | event.data.picked};
    thread.set(op.result, {wrap(value, op.type), loaded});
    thread.set(op.status, {!failed, loaded | expected.taint});
    if (op.exclusive) thread.exclusive_read = self;

    events_.push_back(event);
    if (op.writes() && !failed) {
      event.kind = Event::Kind::write;
      event.order = write_part(op.order);
      event.value = stored_value(program_, op, value, operand.value);
      event.source = initial_write;
      event.paired_read = self;
      event.data = operand.taint;
      event.data.picked |= expected.taint.picked;
      if (op.op != Operator::replace || op.kind == Op::Kind::compare_swap) event.data.picked |= loaded.picked;
      thread.changes += event.value != value;
      write(thread, event);
    } else if (!stale || self < smallest_prefix_to_check || consistent()) {
      proceed(t, std::move(thread), threads_[t].pc + 1);
    }
    events_.pop_back();
  }

  void store(int t) {
    SymbolicThread thread = threads_[t];
    const Op& op = next_op(t);
    const Tainted operand = thread.get(op.a);
    Event event{Event::Kind::write, t, &op, op.order, next_cell(t), stored_value(program_, op, 0, operand.value)};
    event.address = thread.get(op.offset).taint;
    event.data = operand.taint;
    event.control = thread.control;
    if (op.kind == Op::Kind::store_conditional) {
      event.paired_read = std::exchange(thread.exclusive_read, -1);
      const bool fails = op.spurious || event.paired_read < 0 || events_[event.paired_read].cell != event.cell;
      thread.set(op.status, {fails});
      if (fails) return proceed(t, std::move(thread), threads_[t].pc + 1);
    }
    thread.changes += event.paired_read < 0 || events_[event.paired_read].value != event.value;
    write(thread, event);
  }

  // Whether a write is the second half of an atomic instruction that is known to read the write just before it.
  bool clings(const Event& write) const {
    return write.paired_read >= 0 && write.op->reads() && events_[write.paired_read].source != future_write;
  }

  // Tries the write at every place in coherence order that is still open.
  void write(const SymbolicThread& thread, const Event& event) {
    std::vector<int>& writes = execution_.coherence[event.cell];
    const int self = event_count();
    const int first = writes_seen(event.thread, event.cell);
    const int last = clings(event) ? first : count_of(writes);
    events_.push_back(event);
    for (int at = last; at >= first; --at) {
      const bool newest = at == count_of(writes);
      if (!newest && clings(events_[writes[at]])) continue;
      writes.insert(writes.begin() + at, self);
      if (newest || self < smallest_prefix_to_check || consistent()) {
        if (may_guess_) remember_value(event);
        settle_guesses(thread, 0);
      }
      writes.erase(writes.begin() + at);
    }
    events_.pop_back();
  }

  void remember_value(const Event& write) {
    WrittenValue written{write.thread, threads_[write.thread].pc, write.value};
    for (const Guess& guess : guesses_) written.generation = std::max(written.generation, guess.generation + 1);
    if (!written_.is_news(write.cell, written) || !consistent()) return;
    written_.add(write.cell, written);
    if (guessed_cells_[write.cell])
      lowest_generation_put_off_ = std::min(lowest_generation_put_off_, written.generation);
  }

  std::map<Value, int> values_to_guess(int reader, int cell) const {
    std::vector<int> first_ops(threads_.size(), INT_MAX);
    for (int t = 0; t < count_of(threads_); ++t)
      if (t != reader && may_write(t, cell)) first_ops[t] = outlooks_[t].earliest[threads_[t].pc];
    return written_.within_reach(cell, first_ops);
  }

  bool could_free_another(int t) const {
    for (int other = 0; other < count_of(threads_); ++other)
      if (other != t && threads_[other].status == Status::waiting &&
          outlooks_[t].early_writes[threads_[t].pc][next_cell(other)])
        return true;
    return false;
  }

  void guess() {
    for (int t = 0; t < count_of(threads_); ++t) {
      if (threads_[t].status != Status::waiting || !could_free_another(t)) continue;
      needs_another_pass_ |= first_pass_;
      if (first_pass_) return;
      // Values cannot rest on more guesses than one execution makes; without that, a counter could grow for ever.
      most_guesses_ = std::max(most_guesses_, count_of(guesses_) + 1);
      const int cell = next_cell(t);
      guessed_cells_.set(cell);
      for (const auto& [value, generation] : values_to_guess(t, cell)) {
        if (generation >= most_guesses_) {
          lowest_generation_put_off_ = std::min(lowest_generation_put_off_, generation);
          continue;
        }
        guesses_.push_back({event_count(), generation});
        read(t, future_write, value, false);
        guesses_.pop_back();
      }
      return;
    }
  }

  // The newest event, a write, may be what any of the open guesses from this one on has read.
  void settle_guesses(const SymbolicThread& writer, std::size_t first) {
    const int write = event_count() - 1;
    for (std::size_t i = first; i < guesses_.size(); ++i) {
      const int read = guesses_[i].read;
      if (!bears_out(write, read)) continue;
      events_[read].source = write;
      if (consistent()) settle_guesses(writer, i + 1);
      events_[read].source = future_write;
    }
    proceed(events_[write].thread, writer, writer.pc + 1);
  }

  // Every thread has finished, or spins on values that will never change.
  bool is_deadlock() const {
    for (int at = 0; at < event_count(); ++at) {
      const Event& e = events_[at];
      const SymbolicThread& thread = threads_[e.thread];
      if (e.kind == Event::Kind::read && thread.status == Status::spinning && at >= thread.spinning_since &&
          e.value != final_value(e.cell))
        return false;
    }
    return all(threads_,
               [](const SymbolicThread& t) { return t.status == Status::finished || t.status == Status::spinning; });
  }

  bool improves(const std::optional<Witness>& witness) const {
    return wants_witnesses(goal_) && (!witness || events_.size() < witness->execution.events.size());
  }

  void judge_finished() {
    const State state = final_state(
        program_, [&](int t, int reg) { return threads_[t].registers[reg].value; },
        [&](int cell) { return final_value(cell); });
    const bool forbidden = is_forbidden(*program_.source, state);
    const bool is_news = !result_.states.contains(state) || (forbidden && improves(result_.forbidden_witness));
    if ((!is_news && !seeks_race()) || !consistent()) return;
    result_.states.insert(state);
    result_.reaches_forbidden |= forbidden;
    if (forbidden && improves(result_.forbidden_witness)) result_.forbidden_witness = Witness{execution_, state};
    look_for_race();
  }

  void judge_unfinished() {
    const bool deadlock = (!result_.deadlock || improves(result_.deadlock_witness)) && is_deadlock();
    const bool bounded = result_.bound.empty() && any(threads_, [](const SymbolicThread& t) { return t.hit_bound; });
    const bool faulted = any(threads_, [](const SymbolicThread& t) { return t.status == Status::faulted; });
    if (!(deadlock || bounded || faulted || seeks_race()) || !consistent()) return;
    result_.deadlock |= deadlock;
    if (bounded) result_.bound = fmt::format("loops that change something were cut off after {} retries", loop_bound);
    Witness witness;
    for (int t = 0; t < count_of(threads_); ++t) {
      if (threads_[t].status == Status::faulted) result_.fault = fault_text(program_, t, next_op(t));
      witness.waiting_line.push_back(threads_[t].status == Status::spinning ? next_op(t).line : 0);
    }
    if (deadlock && improves(result_.deadlock_witness)) {
      witness.execution = execution_;
      result_.deadlock_witness = std::move(witness);
    }
    look_for_race();
  }

  bool seeks_race() const { return may_race_ && !result_.racy && goal_ != Goal::first_forbidden; }

  void look_for_race() {
    const auto race = seeks_race() ? axioms_.find_race(Graph(execution_)) : std::nullopt;
    if (!race) return;
    result_.racy = true;
    if (improves(result_.race_witness)) result_.race_witness = Witness{.execution = execution_, .race = race};
  }

  void judge() {
    if (all(threads_, [](const SymbolicThread& thread) { return thread.status == Status::finished; })) {
      judge_finished();
    } else {
      judge_unfinished();
    }
  }

  const FlatProgram& program_;
  const Axioms& axioms_;
  Goal goal_;
  WorkMeter meter_;
  std::vector<Outlook> outlooks_;
  bool may_race_ = false;
  bool may_guess_ = false;

  std::vector<SymbolicThread> threads_;
  Execution execution_;
  std::vector<Event>& events_ = execution_.events;
  std::vector<Guess> guesses_;

  WrittenValues written_;
  CellSet guessed_cells_;
  int most_guesses_ = 0;
  int lowest_generation_put_off_ = INT_MAX;  // of the values that a guess in this pass went without
  bool first_pass_ = true;
  bool needs_another_pass_ = false;
  bool hit_event_limit_ = false;
  Exploration result_;
};

}  // namespace

Exploration search_graphs(const FlatProgram& program, const Axioms& axioms, Goal goal, SearchLimits limits) {
  return GraphSearch(program, axioms, goal, limits).run();
}

}  // namespace fenceline
