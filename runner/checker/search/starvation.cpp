#include "checker/search/starvation.hpp"

#include <algorithm>
#include <map>
#include <tuple>
#include <utility>

#include "base/support/lookup.hpp"
#include "checker/search/components.hpp"
#include "checker/search/endless_counters.hpp"
#include "checker/search/state_store.hpp"
#include "checker/search/work_meter.hpp"

namespace fenceline::checker {
namespace {

// A cycle often shows long before the graph is whole.
constexpr std::uint32_t first_look = 2000;
constexpr std::uint32_t states_without_a_proof = 100'000;
constexpr std::size_t most_edges = 12'000'000;

struct Transition {
  std::uint32_t to = 0;
  Move move;
  bool ends_round = false;
  bool is_spurious = false;

  bool is_step_of(int thread) const { return move.kind != Move::Kind::deliver && move.index == thread; }
};

using Buffer = std::tuple<ThreadId, int, CellId>;  // writer, view and cell
using Path = std::vector<const Transition*>;

Buffer buffer_of(const PendingWrite& write) { return {write.writer, write.view, write.cell}; }

bool has_step_of(const Path& path, int thread) {
  return std::ranges::any_of(path, [&](const Transition* edge) { return edge->is_step_of(thread); });
}

class StarvationSearch {
 public:
  StarvationSearch(const FlatTest& test, MachineRules rules, SearchLimits limits)
      : machine_(test, rules, 1), squeezer_(test), meter_(limits), state_(first_state()) {
    machine_.on_compute = [this](const Op& op, Value a, Value b) { squeezer_.watch(op, a, b); };
    for (ThreadId thread; thread < count_of(test.threads); ++thread)
      if (machine_.next_op(state_, thread)) busy_threads_.push_back(thread);
    store_.insert(state_);
  }

  Starvation run() {
    for (std::uint32_t size = first_look;; size *= 4) {
      const std::string doubt = grow_to(size);
      if (!squeezer_.is_exact()) return {.doubt = "its counters grow in a way that no finite graph can hold"};
      for (const ThreadId victim : busy_threads_)
        if (std::optional<Starvation> found = starve(victim)) return std::move(*found);
      if (!doubt.empty()) return {.doubt = doubt};
      if (expanded() == store_.size()) return {false};
    }
  }

 private:
  std::uint32_t expanded() const { return static_cast<std::uint32_t>(edges_.size()); }

  // After the machine's own words, one has a bit for each thread that is within a round.
  MachineState first_state() const {
    MachineState state = machine_.initial_state();
    state.words.push_back(0);
    return state;
  }

  // True if it ends a round.
  bool make(MachineState& state, Move move, std::optional<TraceStep>& step) const {
    step = machine_.make(state, move);
    const bool ends_round = move.kind != Move::Kind::deliver && !machine_.next_op(state, move.thread());
    if (move.kind != Move::Kind::deliver) state.words.back() |= Value{1} << move.index;
    if (ends_round) {
      machine_.restart(state, move.thread());
      state.words.back() ^= Value{1} << move.index;
    }
    return ends_round;
  }

  // Gives what keeps the graph from ever being whole.
  std::string grow_to(std::uint32_t size) {
    std::vector<Move> moves;
    std::optional<TraceStep> unused;
    Exploration limit;
    while (expanded() < std::min(size, store_.size()) && squeezer_.is_exact()) {
      if (!meter_.count_state(limit)) return "the search stopped at " + limit.limit;
      if (edge_count_ > most_edges) return "the search stopped at its limit on memory";
      store_.load(expanded(), state_);
      machine_.list_moves(state_, moves);
      if (machine_.fault()) return machine_.fault().text;
      std::vector<Transition>& edges = edges_.emplace_back();
      for (const Move move : moves) {
        const bool is_spurious =
            move.kind == Move::Kind::other_choice && machine_.next_op(state_, move.thread())->spurious;
        MachineState next = state_;
        const bool ends_round = make(next, move, unused);
        squeezer_.squeeze(machine_, next);
        edges.push_back({store_.insert(next).first, move, ends_round, is_spurious});
      }
      edge_count_ += edges.size();
    }
    const bool is_over = expanded() == store_.size() || expanded() > states_without_a_proof;
    return machine_.filled_a_buffer() && is_over ? "with no full fence, a store buffer can grow without end" : "";
  }

  bool may_repeat(const Transition& edge, ThreadId victim) const {
    return edge.to < expanded() && !edge.is_spurious && !(edge.ends_round && edge.is_step_of(victim));
  }

  std::optional<Starvation> starve(ThreadId victim) {
    std::vector<std::vector<std::uint32_t>> successors(expanded());
    for (std::uint32_t state = 0; state < expanded(); ++state)
      for (const Transition& edge : edges_[state])
        if (may_repeat(edge, victim)) successors[state].push_back(edge.to);
    const std::vector<std::uint32_t> component = strong_components(successors);
    std::vector<std::uint32_t> stepping(expanded());
    for (std::uint32_t state = 0; state < expanded(); ++state)
      for (const Transition& edge : edges_[state])
        if (may_repeat(edge, victim) && component[edge.to] == component[state] && edge.move.kind != Move::Kind::deliver)
          stepping[component[state]] |= 1U << edge.move.index;

    // States are numbered breadth first, so the first fair component has the shortest way in.
    for (std::uint32_t state = 0; state < expanded(); ++state) {
      const std::uint32_t steppers = std::exchange(stepping[component[state]], 0);
      if ((steppers >> victim & 1) == 0) continue;
      store_.load(state, state_);
      if ((state_.words.back() & ~Value{steppers}) != 0) continue;
      const auto stays = [&](const Transition& edge) {
        return may_repeat(edge, victim) && component[edge.to] == component[state];
      };
      if (const std::optional<Path> loop = fair_loop(state, steppers, stays)) return witness(victim, state, *loop);
    }
    return std::nullopt;
  }

  // A shortest path that ends with an edge that is wanted.
  template <class Allowed, class Wanted>
  std::optional<Path> path_from(std::uint32_t start, Allowed allowed, Wanted wanted) const {
    std::map<std::uint32_t, std::pair<std::uint32_t, const Transition*>> arrival{{start, {}}};
    std::vector<std::uint32_t> queue{start};
    for (std::size_t next = 0; next < queue.size(); ++next) {
      for (const Transition& edge : edges_[queue[next]]) {
        if (!allowed(edge)) continue;
        if (wanted(queue[next], edge)) {
          Path path{&edge};
          for (std::uint32_t at = queue[next]; at != start; at = arrival[at].first) path.push_back(arrival[at].second);
          std::ranges::reverse(path);
          return path;
        }
        if (arrival.emplace(edge.to, std::pair(queue[next], &edge)).second) queue.push_back(edge.to);
      }
    }
    return std::nullopt;
  }

  // A loop comes back to the same stores in the buffers. So it is fair if it delivers from each buffer that its start
  // has.
  template <class Stays>
  std::optional<Path> fair_loop(std::uint32_t start, std::uint32_t steppers, Stays stays) {
    Path loop;
    const auto extend = [&](auto wanted) {
      const std::optional<Path> more = path_from(loop.empty() ? start : loop.back()->to, stays, wanted);
      if (more) loop.insert(loop.end(), more->begin(), more->end());
      return more.has_value();
    };
    store_.load(start, state_);
    for (const PendingWrite& held : std::vector(state_.pending)) {
      const auto delivers = [&](std::uint32_t from, const Transition& edge) {
        if (edge.move.kind != Move::Kind::deliver) return false;
        store_.load(from, state_);
        return buffer_of(state_.pending[edge.move.index]) == buffer_of(held);
      };
      if (!extend(delivers)) return std::nullopt;
    }
    for (const int thread : busy_threads_)
      if ((steppers >> thread & 1) != 0 && !has_step_of(loop, thread))
        extend([&](std::uint32_t /*from*/, const Transition& edge) { return edge.is_step_of(thread); });
    if (loop.back()->to != start)
      extend([&](std::uint32_t /*from*/, const Transition& edge) { return edge.to == start; });
    return loop;
  }

  Starvation witness(ThreadId victim, std::uint32_t start, const Path& loop) const {
    Starvation found{true, "", victim};
    MachineState state = first_state();
    const auto walk = [&](const Path& path) {
      for (const Transition* edge : path) {
        std::optional<TraceStep> step;
        const bool ends_round = make(state, edge->move, step);
        if (step) found.trace.push_back(*step);
        if (ends_round) found.trace.push_back({.kind = TraceStep::Kind::end_of_round, .thread = edge->move.thread()});
      }
    };
    const auto is_known = [&](const Transition& edge) { return edge.to < expanded(); };
    if (start != 0)
      walk(path_from(0, is_known, [&](std::uint32_t /*from*/, const Transition& edge) {
             return edge.to == start;
           }).value_or(Path{}));
    found.loop_start = found.trace.size();
    walk(loop);
    for (const ThreadId thread : busy_threads_)
      if (!has_step_of(loop, thread)) found.staying_out.push_back(thread);
    return found;
  }

  AbstractMachine machine_;
  GapSqueezer squeezer_;
  WorkMeter meter_;
  StateStore store_;
  MachineState state_;
  std::vector<ThreadId> busy_threads_;  // one with no access at all finishes rounds by itself
  std::vector<std::vector<Transition>> edges_;
  std::size_t edge_count_ = 0;
};

}  // namespace

Starvation search_starvation(FlatTest test, MachineRules rules, SearchLimits limits) {
  const CellSet deciding = forget_idle_cells(test);
  Starvation found = StarvationSearch(test, rules, limits).run();
  found.deciding_cells = deciding;
  return found;
}

}  // namespace fenceline::checker
