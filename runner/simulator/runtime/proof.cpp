#include "simulator/runtime/proof.hpp"

#include <bit>

#include "simulator/runtime/loops.hpp"

namespace fenceline::simulator {

namespace {

constexpr std::uint64_t fingerprint_mask = (std::uint64_t{1} << fingerprint_bits) - 1;

// On the benchmark's algorithms, the guess at the size of the search has been up to 16 times too high.
constexpr double fair_share = 0.1;
constexpr double error_of_guess = 30;
// A loop that has had a choice in so many rounds has most likely no last one.
constexpr std::size_t most_rounds = 200;

}  // namespace

Proof::Proof(Explorer& explorer, const Plan& plan, const ProofRules& rules)
    : explorer_(explorer), plan_(plan), rules_(rules) {
  plan_.seed = 0;
}

Ending Proof::run_along(Path& path, const ProofRules& rules) {
  plan_.proof = &run_.emplace(path, lessons_, rules);
  return explorer_.run(plan_);
}

bool Proof::reads_clock() {
  const std::size_t seen = plan_.sightings->clock_reads.size();
  if (std::exchange(clock_reads_judged_, seen) == seen) return false;
  const bool is_own = !own_clock_reads(*plan_.sightings).empty();
  explorer_.tidy();
  return is_own;
}

Proof::Run Proof::next() {
  Run run{.starts_again = lessons_.must_start_again()};
  if (run.starts_again) {
    lessons_.start_again();
    path_.clear();
    executions_ = left_waiting_ = 0;
  }
  advance(path_);
  Ending& ending = run.ending = run_along(path_, rules_);
  ++runs_;
  seconds_ = std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  is_over_ = is_last(path_) && !lessons_.must_start_again();

  if (const auto context = path_.size() < most_rounds ? std::nullopt : context_repeated(path_, most_rounds);
      context && !ending.failure) {
    ending.gap = ProofGap::long_execution;
    if (const auto seen = plan_.sightings->accesses.find(*context); seen != plan_.sightings->accesses.end())
      ending.whereabouts = {{0, seen->second}};
  }
  if (ending.cause == Cause::too_long) ending.gap = ProofGap::long_execution;
  // Reading the debug information is slow, so later reads of the clock wait until the answer matters.
  if ((clock_reads_judged_ == 0 || ending.failure || ending.gap != ProofGap::none || is_over_) && reads_clock())
    ending.gap = ProofGap::reads_clock;
  const bool rests_on_shortcut = ending.cause == Cause::endless_wait && lessons_.must_start_again();
  if (ending.gap != ProofGap::none) {
    gap_ = ending.gap;
    whereabouts_ = ending.whereabouts;
    is_over_ = true;
  } else if (ending.failure && ending.is_hasty) {
    if (!rests_on_shortcut) gap_ = ProofGap::long_timeout;
  } else if (!rests_on_shortcut) {
    run.counts = !ending.is_dead_end;
    executions_ += run.counts ? 1 : 0;
    left_waiting_ += ending.leaves_threads ? 1 : 0;
    return run;
  }
  ending = {};
  return run;
}

bool Proof::is_hopeless(double budget) const {
  return seconds_ >= budget || (seconds_ > fair_share * budget && seconds_ > error_of_guess * budget * share_done());
}

bool Proof::has_passed(std::uint64_t seed) const {
  constexpr int slack = 2;
  return std::cmp_greater(std::bit_width(runs_), (seed >> fingerprint_bits) % (1 << length_bits) + slack);
}

std::uint64_t Proof::seed() const {
  return (proof_seed_mark << length_bits | std::bit_width(runs_)) << fingerprint_bits |
         (run_->fingerprint() & fingerprint_mask);
}

bool Proof::is_named_by(std::uint64_t seed) const { return ((run_->fingerprint() ^ seed) & fingerprint_mask) == 0; }

bool Proof::is_in_order() { return interleaving_of(run_->memory().graph()).is_plain; }

std::optional<Ending> Proof::trace(const Ending& ending, Trace& trace) {
  ProofRules rules = rules_;
  rules.only_follows = true;
  Path path = run_->retold();
  Ending untraced = run_along(path, rules);
  // Another order may start threads in other slots.
  if (!end_alike(untraced, ending)) untraced = run_along(path = path_, rules);
  Plan plan = plan_;
  plan.proof = &run_.emplace(path, lessons_, rules);
  std::optional<Ending> traced = explorer_.run_traced(plan, untraced, trace);
  run_.reset();
  return traced;
}

record::ProgramProof Proof::result() const {
  record::ProgramProof proof{gap_, executions_, runs_, seconds_, left_waiting_};
  if (gap_ == ProofGap::none && !is_over_) proof.gap = ProofGap::out_of_time;
  if (proof.gap == ProofGap::none && executions_ == 0) proof.gap = ProofGap::all_discarded;
  if (gap_ == ProofGap::reads_clock) {
    proof.places = own_clock_reads(*plan_.sightings);
  } else if (gap_ == ProofGap::long_execution) {
    proof.places = loops_around(whereabouts_);
  } else if (!whereabouts_.empty() && gap_ != ProofGap::does_not_repeat) {
    proof.places = {place_of(whereabouts_.begin()->second)};
  }
  std::erase_if(proof.places, [](const record::SourcePlace& place) { return place.line == 0; });
  return proof;
}

}  // namespace fenceline::simulator
