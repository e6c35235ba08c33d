#include "checker/search/dependencies.hpp"

#include <algorithm>

#include "base/support/lookup.hpp"
#include "checker/search/rerun.hpp"

namespace fenceline::checker {
namespace {

// A long loop has many reads, and trying them all for every write would take the square of their number.
constexpr std::size_t most_reads_to_try = 8;
constexpr std::size_t most_values_to_try = 12;

// Newest first. Those that an acquire orders before the event anyway are left out.
std::vector<EventId> reads_to_try(const PartialExecution& partial, const Event& event, const EventSet& suspects) {
  std::vector<EventId> reads;
  for (EventId at = partial.size().plus(-1); at >= 0 && reads.size() < most_reads_to_try; --at) {
    const Event& earlier = partial.events[at];
    if (earlier.thread != event.thread || at == event.paired_read) continue;
    if (earlier.kind == Event::Kind::fence && acquires(earlier.order)) break;
    if (suspects.has(at) && !acquires(earlier.order)) reads.push_back(at);
  }
  return reads;
}

// The value's neighbours, and the constants that the thread might hold it against.
std::vector<Value> values_to_try(const PartialExecution& partial, const Event& read) {
  std::vector<Value> values;
  const auto add = [&](Operator op, Value base, Value step) {
    const Value value = wrap(apply(op, base, step, long_type).value_or(0), read.op->type);
    if (value != read.value && values.size() < most_values_to_try) add_once(values, value);
  };
  const std::vector<Location>& locations = partial.test.source->locations;
  for (LocationId location; location < count_of(locations) && location_of(read.value); ++location)
    if (locations[location].escapes && values.size() < most_values_to_try / 2)
      add(Operator::add, address_of(location), 0);
  for (const Value base : {Value{0}, read.value})
    for (const Value step : {0, 1, -1}) add(Operator::add, base, step);
  for (const Op& op : partial.test.threads[read.thread].ops) {
    if (op.kind != Op::Kind::compare_swap && !yields_truth_value(op.op)) continue;
    for (const Value step : {0, 1, -1})
      add(Operator::add, op.a.is_constant() && op.is_local() ? op.a.constant : op.b.constant, step);
  }
  return values;
}

template <class Differs>
EventSet reads_that_matter(const PartialExecution& partial, const std::vector<EventId>& reads, Differs differs) {
  EventSet found;
  for (const EventId read : reads) {
    const auto matters = [&](Value value) { return differs(OtherValues{{read, value}}); };
    if (std::ranges::any_of(values_to_try(partial, partial.events[read]), matters)) found.add(read);
  }
  return found;
}

// Address, data and control dependencies all hold a write back, so they need not be told apart.
EventSet reads_behind_write(const PartialExecution& partial, const Event& write) {
  if (releases(write.order)) return {};
  const auto reads = reads_to_try(partial, write, write.address.picked | write.data.picked | write.control.picked);
  const auto fate = [&](const OtherValues& other) { return fate_of_write(partial, write, partial.size(), other); };
  if (reads.empty() || fate({}) != Fate::kept) return {};
  return reads_that_matter(partial, reads, [&](const OtherValues& other) { return fate(other) == Fate::lost; });
}

// Only arithmetic holds a read back. A processor guesses its way past a branch, so the way must stay the same.
EventSet reads_behind_read(const PartialExecution& partial, const Event& read) {
  const auto reads = reads_to_try(partial, read, read.address.computed);
  const auto actual = reads.empty() ? std::nullopt : approach_to_next_access(partial, read.thread, {});
  if (!actual || actual->cell != read.cell) return {};
  return reads_that_matter(partial, reads, [&](const OtherValues& other) {
    const auto approach = approach_to_next_access(partial, read.thread, other);
    return approach && approach->path == actual->path && approach->cell != actual->cell;
  });
}

// The initial value, then those of the writes that are explained.
std::vector<Value> explained_values(const PartialExecution& partial, CellId cell, const EventSet& explained) {
  std::vector<Value> values{partial.test.memory[cell]};
  for (const EventId write : partial.execution.coherence[cell])
    if (explained.has(write)) add_once(values, partial.events[write].value);
  return values;
}

bool can_explain(const PartialExecution& partial, EventId position, const EventSet& explained) {
  const Event& write = partial.events[position];
  std::map<EventId, std::vector<Value>> choices;  // for the thread's earlier reads of what is not explained yet
  std::size_t most_choices = 0;
  for (EventId at; at < position; ++at) {
    const Event& read = partial.events[at];
    if (read.thread != write.thread || read.source < 0 || explained.has(read.source)) continue;
    if (partial.events[read.source].thread == write.thread) continue;
    choices[at] = explained_values(partial, read.cell, explained);
    most_choices = std::max(most_choices, choices[at].size());
  }
  for (std::size_t choice = 0; choice < most_choices; ++choice) {
    OtherValues other;
    for (const auto& [read, values] : choices) other[read] = values[std::min(choice, values.size() - 1)];
    if (fate_of_write(partial, write, position, other) != Fate::lost) return true;
  }
  return choices.empty();
}

}  // namespace

void keep_real_dependencies(const PartialExecution& partial, Event& event) {
  Taint address;
  Taint data;
  if (event.kind == Event::Kind::write) data.picked = reads_behind_write(partial, event);
  if (event.kind == Event::Kind::read) address.computed = reads_behind_read(partial, event);
  // A plain load that nothing uses can go, and with it what it would order.
  if (event.order != Order::plain) address.picked = address.computed;
  event.address = std::move(address);
  event.data = std::move(data);
  event.control = {};
}

bool is_grounded(const PartialExecution& partial) {
  EventSet explained;
  bool all_explained = false;
  for (bool progressed = true; progressed && !all_explained;) {
    progressed = false;
    all_explained = true;
    for (EventId at; at < partial.size(); ++at) {
      if (partial.events[at].kind != Event::Kind::write || explained.has(at)) continue;
      const bool explains = can_explain(partial, at, explained);
      if (explains) explained.add(at);
      progressed |= explains;
      all_explained &= explains;
    }
  }
  return all_explained;
}

}  // namespace fenceline::checker
