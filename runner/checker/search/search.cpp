// Both searches have a bound: on how often a loop is retried, and on how many stores a loop may leave in a buffer. It
// doubles until a search ends without meeting it, finds what is sought, or meets a limit.
//
// A search that has met its bound can only find failures, and the cost can grow exponentially with the bound. So at
// first each such search gets a small share of the limits: being depth-first, it soon finds a slow path that one
// thread takes after a hundred tries. What is left then goes to the lowest bound that was not searched to its end.
#include "checker/search/search.hpp"

#include <algorithm>

#include "base/support/errors.hpp"
#include "base/support/numbers.hpp"
#include "checker/search/graph_search.hpp"
#include "checker/search/machine_search.hpp"

namespace fenceline::checker {
namespace {

constexpr double share_of_a_first_try = 0.06;
// Once the answer is known, more work only completes the list of states.
constexpr double share_once_answered = 0.005;
constexpr std::uint64_t states_once_answered = 20'000;

SearchLimits scaled(SearchLimits limits, double share) {
  limits.states = static_cast<std::uint64_t>(static_cast<double>(limits.states) * share);
  limits.seconds *= share;
  return limits;
}

bool is_all_seq_cst(const FlatTest& test) {
  const auto is_weaker = [](const Op& op) {
    const bool may_fail_weakly = op.kind == Op::Kind::compare_swap && op.failure_order != Order::seq_cst;
    return op.is_access() && op.order != Order::plain && (op.order != Order::seq_cst || may_fail_weakly);
  };
  return test.is_compiled() && std::ranges::none_of(test.threads, [&](const FlatThread& thread) {
           return std::ranges::any_of(thread.ops, is_weaker);
         });
}

class Deepening {
 public:
  Deepening(const FlatTest& test, MachineRules rules, const Axioms* axioms, Goal goal, SearchLimits limits)
      : test_(test), rules_(rules), axioms_(axioms), goal_(goal), limits_(limits), meter_(limits) {}

  Exploration run() {
    const bool may_use_sc = axioms_ && test_.has_loop() && limits_.deepens && limits_.shortcuts.seq_cst_is_sc;
    if (may_use_sc && is_all_seq_cst(test_)) {
      // Such a test has exactly its sc states unless one of them races (RC11's DRF-SC theorem).
      Exploration sc = interleavings(0.5);
      if (sc.is_proof() && !sc.undefined()) return sc;
      add_interleavings(std::move(sc));
    }
    const int first = limits_.deepens ? std::min(first_bound, limits_.most_retries) : limits_.most_retries;
    climb(first, limits_.deepens ? share_of_a_first_try : 1);
    if (unfinished_bound_ && !is_answered() && !has_ended_) climb(*unfinished_bound_, 1);
    describe_bound(first);
    return std::move(found_);
  }

 private:
  bool is_answered() const { return found_.meets(goal_) || found_.reaches_forbidden || found_.racy; }

  // The machine has no bound on loops, and every model allows what it finds.
  Exploration interleavings(double share) {
    has_interleavings_ = true;
    WorkMeter meter(scaled(limits_, share));
    return search_machine(test_, {.finds_races = true}, goal_, 0, limits_.shortcuts, meter);
  }

  void add_interleavings(Exploration sc) {
    if (!axioms_->find_race) {
      sc.racy = false;
      sc.race_witness.reset();
    }
    add_findings(std::move(sc));
  }

  void add_findings(Exploration more) {
    found_.states.merge(more.states);
    found_.examples.merge(more.examples);
    found_.reaches_forbidden |= more.reaches_forbidden;
    found_.racy |= more.racy;
    found_.deadlock |= more.deadlock;
    found_.states_visited += more.states_visited;
    found_.executions = std::max(found_.executions, more.executions);
    found_.note(std::move(more.fault));
    for (const auto witness : {&Exploration::forbidden_witness, &Exploration::race_witness,
                               &Exploration::deadlock_witness, &Exploration::fault_witness})
      if (!(found_.*witness)) found_.*witness = std::move(more.*witness);
  }

  void search_within(int bound, double share) {
    meter_.begin_search((is_answered() ? share_once_answered : share) * limits_.patience);
    Exploration result = axioms_ ? search_graphs(test_, *axioms_, goal_, bound, limits_.shortcuts, meter_)
                                 : search_machine(test_, rules_, goal_, bound, limits_.shortcuts, meter_);
    found_.retries = bound;
    found_.limit = result.limit;
    found_.exhausted = result.exhausted;
    found_.met_bound = result.met_bound;
    has_ended_ = !result.met_bound || result.meets(goal_) || (meter_.is_spent() && !result.limit.empty());
    if (result.exhausted) finished_bound_ = std::max(finished_bound_.value_or(0), bound);
    if (!result.exhausted && !unfinished_bound_) unfinished_bound_ = bound;
    add_findings(std::move(result));
  }

  void climb(int bound, double share) {
    for (;; bound = std::min(2 * bound, limits_.most_retries)) {
      search_within(bound, share);
      if (has_ended_) return;
      if (axioms_ && axioms_->accepts_interleavings && limits_.deepens && !has_interleavings_)
        add_interleavings(interleavings(share_of_a_first_try));
      const bool has_enough = found_.meets(goal_) || (is_answered() && found_.states_visited > states_once_answered);
      const bool is_stalled = !found_.limit.empty() || (!found_.exhausted && (share == 1 || meter_.overran()));
      if (has_enough || is_stalled || bound == limits_.most_retries) return;
    }
  }

  void describe_bound(int first) {
    if (found_.is_proof() || (!finished_bound_ && !found_.met_bound)) return;
    if (!finished_bound_ && !is_answered()) {
      if (found_.limit.empty()) found_.limit = "its share of the limits";
      return;
    }
    const int bound = finished_bound_.value_or(first);
    found_.bound = axioms_ ? counted(bound, "retry", "retries") : counted(bound, "buffered store") + " from a loop";
  }

  const FlatTest& test_;
  MachineRules rules_;
  const Axioms* axioms_;
  Goal goal_;
  SearchLimits limits_;
  WorkMeter meter_;
  Exploration found_;
  std::optional<int> finished_bound_;    // the highest that was searched to its end
  std::optional<int> unfinished_bound_;  // the lowest that was not
  bool has_ended_ = false;
  bool has_interleavings_ = false;
};

}  // namespace

Exploration search(const FlatTest& test, MachineRules rules, const Axioms* axioms, Goal goal, SearchLimits limits) {
  Exploration found = Deepening(test, rules, axioms, goal, limits).run();
  // A proof has nothing to excuse.
  FENCELINE_ASSERT(!found.is_proof() || (found.bound.empty() && found.limit.empty()));
  return found;
}

}  // namespace fenceline::checker
