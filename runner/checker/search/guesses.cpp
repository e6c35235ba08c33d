#include "checker/search/guesses.hpp"

#include <algorithm>

#include "base/support/lookup.hpp"

namespace fenceline::checker {
namespace {

using Status = SymbolicThread::Status;

struct Wait {
  ThreadId thread;
  CellId cell;
  const CellSet* may_write = nullptr;
  const CellSet* early_writes = nullptr;
};

// A thread that waits for its twin would wait at the same read, so it stands there under its twin's number.
std::vector<Wait> waits_of(const PartialExecution& partial) {
  std::vector<Wait> waits;
  for (ThreadId t; t < partial.thread_count(); ++t) {
    ThreadId first = t;
    while (partial.waits_for_twin(first)) first = partial.code[first].outlook.twin;
    if (partial.threads[first].status != Status::waiting) continue;
    // In C, a plain read on such a cycle is a race, and the race shows without the cycle too.
    if (partial.axioms.find_race && partial.test.is_compiled() && partial.next_op(first).order == Order::plain)
      continue;
    const Outlook& outlook = partial.code[first].outlook;
    const int pc = partial.threads[first].pc;
    waits.push_back({first, partial.next_cell(first), &outlook.may_write[pc], &outlook.early_writes[pc]});
  }
  return waits;
}

}  // namespace

Guesses::Guesses(PartialExecution& partial)
    : partial_(partial), may_guess_(partial.may_guess()), written_(partial.test.memory.size()) {}

bool Guesses::begin_pass() {
  if (passes_ > 0 && lowest_generation_put_off_ >= most_guesses_) return false;
  ++passes_;
  guessed_cells_.reset();
  lowest_generation_put_off_ = INT_MAX;
  return true;
}

// A cycle of waits needs a write that can overtake its thread's read, and two cells, or coherence would break it.
std::optional<ThreadId> Guesses::guesser() const {
  if (!may_guess_) return std::nullopt;
  const std::vector<Wait> waits = waits_of(partial_);
  const int count = count_of(waits);
  Relation could_free(count);
  for (int a = 0; a < count; ++a)
    for (int b = 0; b < count; ++b)
      if (a != b && waits[a].may_write->test(waits[b].cell)) could_free.add(a, b);
  const Relation reaches = closure(could_free);
  for (int a = 0; a < count; ++a) {
    bool overtakes = false;
    bool has_two_cells = false;
    for (int b = 0; b < count; ++b) {
      if (a == b || !reaches.has(a, b) || !reaches.has(b, a)) continue;
      overtakes |= waits[a].early_writes->test(waits[b].cell);
      has_two_cells |= waits[a].cell != waits[b].cell;
    }
    if (overtakes && has_two_cells) return waits[a].thread;
  }
  return std::nullopt;
}

std::map<Value, int> Guesses::values_for(ThreadId t) {
  // Values cannot rest on more guesses than one execution makes; without that, a counter could grow for ever.
  most_guesses_ = std::max(most_guesses_, count_of(made) + 1);
  // The first pass only notes that it would guess. It is quick, finds most failures, and learns the values.
  if (passes_ == 1) {
    lowest_generation_put_off_ = 0;
    return {};
  }
  const CellId cell = partial_.next_cell(t);
  guessed_cells_.set(cell);
  std::map<Value, int> values;
  for (const WrittenValue& known : written_[cell]) {
    const ThreadId writer = known.thread;
    if (writer == t || !partial_.may_write(writer, cell)) continue;
    if (known.op < partial_.code[writer].outlook.earliest[partial_.threads[writer].pc]) continue;
    int& generation = values.emplace(known.value, known.generation).first->second;
    generation = std::min(generation, known.generation);
  }
  for (const auto& [value, generation] : values)
    if (generation >= most_guesses_) lowest_generation_put_off_ = std::min(lowest_generation_put_off_, generation);
  std::erase_if(values, [&](const auto& entry) { return entry.second >= most_guesses_; });
  return values;
}

void Guesses::learn() {
  if (!may_guess_) return;
  const Event& write = partial_.events.back();
  WrittenValue written{write.thread, partial_.threads[write.thread].pc, write.value};
  for (const Guess& guess : made) written.generation = std::max(written.generation, guess.generation + 1);
  const bool is_known = std::ranges::any_of(written_[write.cell], [&](const WrittenValue& known) {
    return known.thread == written.thread && known.op == written.op && known.value == written.value &&
           known.generation <= written.generation;
  });
  if (is_known || !partial_.is_consistent()) return;
  // What one thread can write, so can its twins.
  const auto first_twin = [&](ThreadId t) {
    while (partial_.code[t].outlook.twin >= 0) t = partial_.code[t].outlook.twin;
    return t;
  };
  for (written.thread = ThreadId(); written.thread < partial_.thread_count(); ++written.thread)
    if (first_twin(written.thread) == first_twin(write.thread)) written_[write.cell].push_back(written);
  if (guessed_cells_[write.cell]) lowest_generation_put_off_ = std::min(lowest_generation_put_off_, written.generation);
}

bool Guesses::bears_out(EventId write, const Guess& guess) const {
  const Event& guessed = partial_.events[guess.read];
  const Event& written = partial_.events[write];
  return guessed.source == future_write && written.cell == guessed.cell && written.value == guessed.value &&
         written.thread != guessed.thread;
}

// Tries the weakest write that the thread could add next. Any later one would be ordered after at least as much.
bool Guesses::could_bear_out(ThreadId t, EventId read) {
  static const Op weakest_store{.kind = Op::Kind::store};
  Events& events = partial_.events;
  const CellId cell = events[read].cell;
  if (t == events[read].thread || !partial_.may_write(t, cell)) return false;
  // Only its own reads and fences can order a thread after the guess.
  if (events.back().thread != t || events.back().kind == Event::Kind::write ||
      partial_.threads[t].status == Status::waiting)
    return true;
  events[read].source = partial_.size();
  events.push_back({.kind = Event::Kind::write, .thread = t, .op = &weakest_store, .cell = cell});
  if (!partial_.test.is_compiled() && partial_.threads[t].scopes.empty())
    events.back().control = partial_.threads[t].control;
  const bool possible = partial_.is_consistent();
  events.pop_back();
  events[read].source = future_write;
  return possible;
}

bool Guesses::one_is_hopeless() {
  return std::ranges::any_of(made, [&](const Guess& guess) {
    bool possible = partial_.events[guess.read].source != future_write;
    for (ThreadId t; t < partial_.thread_count() && !possible; ++t) possible = could_bear_out(t, guess.read);
    return !possible;
  });
}

}  // namespace fenceline::checker
