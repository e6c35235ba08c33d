#include "checker/search/machine_search.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/support/lookup.hpp"
#include "checker/search/replay.hpp"
#include "checker/search/state_store.hpp"
#include "checker/search/stubborn_sets.hpp"

namespace fenceline::checker {
namespace {

constexpr std::size_t memory_limit_megabytes = 256;

struct Arrival {
  std::uint32_t from = 0;
  Move move;
};

struct Edge {
  std::uint32_t to = 0;
  std::uint32_t from = 0;
};

std::vector<Move> path_to(std::uint32_t state, const std::vector<Arrival>& arrivals) {
  std::vector<Move> moves;
  for (; state != 0; state = arrivals[state].from) moves.push_back(arrivals[state].move);
  std::reverse(moves.begin(), moves.end());
  return moves;
}

Witness race_witness(const FlatTest& test, const AbstractMachine& machine, std::vector<Move> moves,
                     std::pair<ThreadId, ThreadId> threads) {
  for (const ThreadId thread : {threads.first, threads.second})
    moves.push_back({Move::Kind::step, static_cast<std::uint16_t>(thread)});
  Witness witness = replay(test, machine, moves, {});
  const Events& events = witness.execution.events;
  const EventId last = events.end_id().plus(-1);
  witness.race = Race(last.plus(events[last].paired_read < 0 ? -1 : -2), last);
  return witness;
}

// A state from which the threads can never all finish, and in which nothing new can happen any more.
std::optional<std::uint32_t> find_deadlock(std::uint32_t count, std::vector<Edge>& edges,
                                           const std::vector<std::uint32_t>& way_out) {
  const auto by_target = [](const Edge& a, const Edge& b) { return a.to < b.to; };
  std::sort(edges.begin(), edges.end(), by_target);
  std::vector<bool> marked(count);
  const auto mark_all_that_reach = [&](std::vector<std::uint32_t> waiting) {
    for (const std::uint32_t state : waiting) marked[state] = true;
    while (!waiting.empty()) {
      const auto [first, last] = std::equal_range(edges.begin(), edges.end(), Edge{waiting.back()}, by_target);
      waiting.pop_back();
      for (auto edge = first; edge != last; ++edge) {
        if (marked[edge->from]) continue;
        marked[edge->from] = true;
        waiting.push_back(edge->from);
      }
    }
  };
  mark_all_that_reach(way_out);
  // The last state to start a sweep reaches no other start, so whatever it reaches leads back to it.
  std::optional<std::uint32_t> deadlock;
  for (std::uint32_t state = 0; state < count; ++state) {
    if (marked[state]) continue;
    deadlock = state;
    mark_all_that_reach({state});
  }
  return deadlock;
}

// Adds to the result. With a `judged_view`, it follows only stubborn sets, and takes outcomes from that view alone.
void search_states(const FlatTest& test, AbstractMachine& machine, Goal goal, Shortcuts shortcuts,
                   std::optional<int> judged_view, WorkMeter& meter, Exploration& result) {
  std::optional<StubbornSets> stubborn;
  if (judged_view) stubborn.emplace(test, machine, *judged_view);
  const bool wants_witness = wants_witnesses(goal);
  const bool seeks_deadlock = goal != Goal::first_forbidden && test.has_loop();

  StateStore store;
  MachineState state = machine.initial_state();
  MachineState next;
  store.insert(state);
  std::vector<Arrival> arrivals(1);
  std::vector<Edge> edges;
  std::vector<std::uint32_t> way_out;  // final states, and those left unexplored
  std::vector<Move> moves;
  std::uint32_t current = 0;
  for (; current < store.size() && !result.meets(goal) && meter.count_state(result); ++current) {
    if (store.bytes() + edges.size() * sizeof(Edge) + std::size_t{store.size()} * 32 > memory_limit_megabytes << 20) {
      result.limit = fmt::format("the limit of {} MB of states", memory_limit_megabytes);
      break;
    }
    store.load(current, state);
    if (machine.is_final(state)) {
      way_out.push_back(current);
      for (int view = 0; view < machine.views(); ++view) {
        if (judged_view && view != judged_view) continue;
        const State& outcome = *result.states.insert(machine.outcome(state, view)).first;
        if (result.wants_example(goal, outcome))
          result.examples[outcome] = replay(test, machine, path_to(current, arrivals), outcome).execution;
        if (result.reaches_forbidden || !is_forbidden(*test.source, outcome)) continue;
        result.reaches_forbidden = true;
        if (wants_witness) result.forbidden_witness = replay(test, machine, path_to(current, arrivals), outcome);
      }
    }
    if (const auto racers = result.racy ? std::nullopt : machine.racing_threads(state)) {
      result.racy = true;
      if (wants_witness) result.race_witness = race_witness(test, machine, path_to(current, arrivals), *racers);
    }
    machine.list_moves(state, moves);
    result.met_bound = machine.filled_a_buffer();
    if (machine.fault() && result.note(machine.fault()) && wants_witness)
      result.fault_witness = replay(test, machine, path_to(current, arrivals), {});
    const auto follow = [&](Move move) {
      next = state;
      machine.make(next, move);
      if (stubborn) stubborn->clear_dead_cells(next);
      const auto [number, is_new] = store.insert(next);
      if (is_new && wants_witness) arrivals.push_back({current, move});
      if (seeks_deadlock && number != current) edges.push_back({number, current});
      return number;
    };
    // A private move stands for all, unless it leads back: a loop of such moves would starve the other threads.
    const Move* private_move = find_first(moves, [&](Move move) { return machine.is_private(state, move); });
    if (shortcuts.private_moves && private_move && follow(*private_move) > current) continue;
    if (stubborn) stubborn->narrow(state, moves);
    for (const Move move : moves) follow(move);
  }

  result.exhausted = current == store.size();
  if (!seeks_deadlock || result.fault || result.meets(goal)) return;
  for (; current < store.size(); ++current) way_out.push_back(current);
  const auto deadlock = find_deadlock(store.size(), edges, way_out);
  result.deadlock = deadlock.has_value();
  if (deadlock && wants_witness) result.deadlock_witness = replay(test, machine, path_to(*deadlock, arrivals), {});
}

}  // namespace

Exploration search_machine(const FlatTest& test, MachineRules rules, Goal goal, int extra_room, Shortcuts shortcuts,
                           WorkMeter& meter) {
  Exploration result;
  AbstractMachine machine(test, rules, extra_room);
  machine.merges_repeated_stores = shortcuts.repeated_stores;
  if (!shortcuts.stubborn_sets || !rules.view_per_thread || test.has_loop()) {
    search_states(test, machine, goal, shortcuts, std::nullopt, meter, result);
    return result;
  }
  const int judged_views = views_can_disagree(test) ? machine.views() : 1;
  for (int view = 0; view < judged_views && (view == 0 || result.exhausted); ++view)
    search_states(test, machine, goal, shortcuts, view, meter, result);
  return result;
}

}  // namespace fenceline::checker
