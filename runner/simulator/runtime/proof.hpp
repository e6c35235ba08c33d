// Runs a program once for each execution that RC11 allows. proof_run.hpp says why none is missed.
#pragma once

#include <chrono>

#include "simulator/runtime/explore.hpp"

namespace fenceline::simulator {

// Most failures come within so many executions, and a sample finds them whatever the size of the program.
constexpr std::uint64_t brief_sample = 1000;
constexpr double share_for_brief_sample = 0.05;
// The sample goes on for longer to make up for a proof that was given up, but by no more than this share.
constexpr double most_made_up = 0.25;
// Looking for load buffering makes a sample slower, and a race that needs more is left to the proof.
constexpr std::uint64_t watched_executions = 500;

class Proof {
 public:
  struct Run {
    Ending ending;
    bool counts = false;        // it is a whole execution, and no earlier one was the same
    bool starts_again = false;  // forget the earlier ones
  };

  // The plan must have sightings.
  Proof(Explorer& explorer, const Plan& plan, const ProofRules& rules);

  bool is_over() const { return is_over_; }
  bool is_complete() const { return is_over_ && gap_ == ProofGap::none && executions_ > 0; }
  // Its failure, if it has one, is real.
  Run next();
  double share_done() const { return simulator::share_done(path_); }
  std::uint64_t runs() const { return runs_; }
  std::uint64_t executions() const { return executions_; }
  // True if the time is up, or if it has had a fair share and is nowhere near the end.
  bool is_hopeless(double budget) const;
  // The search that a seed needs is about as long as the one that gave it.
  bool has_passed(std::uint64_t seed) const;

  // Of the last run.
  std::uint64_t seed() const;
  bool is_named_by(std::uint64_t seed) const;
  bool is_in_order();
  std::optional<Ending> trace(const Ending& ending, Trace& trace);

  // It uses the heap, so the program must not run again before Explorer::tidy.
  record::ProgramProof result() const;

 private:
  Ending run_along(Path& path, const ProofRules& rules);
  bool reads_clock();

  Explorer& explorer_;
  Plan plan_;
  ProofRules rules_;
  Lessons lessons_;
  Path path_;
  std::optional<ProofRun> run_;
  bool is_over_ = false;
  ProofGap gap_ = ProofGap::none;
  Map<int, List<Frame>> whereabouts_;
  std::size_t clock_reads_judged_ = 0;
  std::uint64_t runs_ = 0;
  std::uint64_t executions_ = 0;
  std::uint64_t left_waiting_ = 0;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  double seconds_ = 0;
};

}  // namespace fenceline::simulator
