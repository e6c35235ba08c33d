#include "simulator/runtime/search.hpp"

#include <unistd.h>

#include <chrono>
#include <cstdio>

#include "simulator/protocol/noticeboard.hpp"
#include "simulator/runtime/locate.hpp"
#include "simulator/runtime/loops.hpp"
#include "simulator/runtime/outputs.hpp"
#include "simulator/runtime/proof.hpp"
#include "simulator/runtime/snapshot.hpp"

namespace fenceline::simulator {

namespace {

// Once an execution has proved too long, this share of its time goes to the beginnings of others.
constexpr double share_for_beginnings = 0.25;
constexpr std::uint64_t events_of_a_beginning = 200'000;

const OutputCapture* capture = nullptr;

void finish_execution(Ending& ending) {
  // No thread stands within the C library then, so its lock is not needed.
  if (ending.cause == Cause::too_long) fflush_unlocked(stdout);
  ending.output = capture->take(ending.failure.has_value());
  restore_snapshot();
}

// Until the last execution is over, nothing that it changes may be on the heap.
class Search {
 public:
  Search(const Request& request, void* (*main)(void*), const Span& code)
      : request_(request),
        strengthenings_(request.strengthenings),
        board_(map_noticeboard(request.noticeboard)),
        explorer_({main, nullptr, finish_execution}, request.seconds_for_one) {
    // Addresses differ from one process to the next, so the driver's are counted from the beginning of the code.
    for (Strengthening& change : strengthenings_)
      change.code = {change.code.operation + code.first, change.code.order + code.first};
    plan_ = {.strengthenings = strengthenings_,
             .is_all_seq_cst = request.is_all_seq_cst,
             .is_rc11 = request.is_rc11,
             .excused = request.excused,
             .code = code,
             .sees_all_code = request.sees_all_code};
  }

  Report run() {
    take_snapshot();
    start_ = std::chrono::steady_clock::now();
    if (request_.tries_proof()) {
      run_until(share_for_brief_sample * request_.proof_seconds, brief_sample);
      if (!has_ended()) prove();
    }
    if (!has_ended() && !is_proved()) run_until(request_.seconds);
    if (ending_.cause == Cause::too_long && request_.seeds.empty()) try_beginnings();
    const bool explains =
        ending_.failure ? request_.explains : request_.explains_output && ending_.cause == Cause::none;
    if (explains) explain();
    if (!ending_.failure) report_.stop = ending_.cause;
    report_.failure = ending_.failure;
    report_.detail.assign(ending_.claim.begin(), ending_.claim.end());
    report_.printed = text_of_output(ending_.output);
    report_.loops = loops_around(ending_.whereabouts);
    report_.outputs = tally_.listed();
    report_.proved_outputs = proved_tally_.listed();
    report_.has_more_outputs = tally_.is_full() || proved_tally_.is_full();
    if (proof_ && request_.tries_proof()) report_.proof = proof_->result();
    if (!has_ended()) report_.buffering_race = buffering_race_in(sightings_);
    return report_;
  }

 private:
  bool has_ended() const { return ending_.failure || ending_.cause != Cause::none; }

  bool is_proved() const { return proof_ && proof_->is_complete(); }

  double seconds() const { return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count(); }

  void begin_proof() {
    Plan plan = plan_;
    plan.sightings = &sightings_;
    proof_.emplace(explorer_, plan, ProofRules{request_.is_rc11, request_.keeps_rounds, true});
  }

  bool has_spent_proof_budget() const {
    return request_.proof_runs > 0 ? proof_->runs() >= request_.proof_runs
                                   : proof_->is_hopeless(request_.proof_seconds);
  }

  void prove() {
    begin_proof();
    while (!proof_->is_over() && !has_spent_proof_budget() && !has_ended() && board_->finish_line == UINT64_MAX) {
      Proof::Run run = proof_->next();
      if (run.starts_again) proved_tally_ = {};
      board_->proved = proof_->executions();
      board_->share_proved = proof_->share_done();
      if (!run.counts) continue;
      ending_ = std::move(run.ending);
      const bool prints = !ending_.output.empty();
      if (prints) ending_.is_in_order = proof_->is_in_order();
      if (prints || has_ended() || proof_->executions() == 1) report_.seed = proof_->seed();
      if (ending_.cause == Cause::bad_exit || !has_ended())
        proved_tally_.add(ending_, proof_->executions(), report_.seed);
    }
    board_->proved = 0;
    if (has_ended() || is_proved()) {
      // The others finish their part of the brief sample.
      lower_finish_line(report_.number);
    } else {
      const double lost = seconds() - report_.seconds;
      board_->seconds_owed = std::min(lost / static_cast<double>(request_.stride), most_made_up * request_.seconds);
    }
    report_.seconds = seconds();
  }

  // It ends at another failure too, since the program may have changed.
  Ending find_in_proof(std::uint64_t seed) {
    begin_proof();
    while (!proof_->is_over() && !proof_->has_passed(seed))
      if (Proof::Run run = proof_->next(); run.counts && (run.ending.failure || proof_->is_named_by(seed))) {
        run.ending.is_in_order = proof_->is_in_order();
        return std::move(run.ending);
      }
    // It is no longer there, so the seed is taken as any other.
    proof_.reset();
    return explorer_.run(plan_);
  }

  void run_one(std::uint64_t number) {
    report_.number = number;
    plan_.seed = report_.seed = request_.seeds.empty() ? seed_of(request_.seed, number) : request_.seeds[number];
    plan_.sightings = report_.executions < watched_executions && !sightings_.buffering_race ? &sightings_ : nullptr;
    ending_ = is_proof_seed(plan_.seed) ? find_in_proof(plan_.seed) : explorer_.run(plan_);
    ++report_.executions;
    report_.left_threads += ending_.leaves_threads ? 1 : 0;
    if (ending_.cause == Cause::bad_exit || !has_ended()) tally_.add(ending_, number, plan_.seed);
    const bool is_discarded = ending_.cause == Cause::assumption_fails;
    report_.discarded += is_discarded ? 1 : 0;
    if (is_discarded || (ending_.cause == Cause::too_long && plan_.most_events != UINT64_MAX))
      ending_.cause = Cause::none;
  }

  void run_until(double end, std::uint64_t most = UINT64_MAX) {
    do {
      const std::uint64_t number = request_.first + report_.executions * request_.stride;
      if (number > board_->finish_line || report_.executions * request_.stride >= most ||
          (request_.executions > 0 && report_.executions == request_.executions))
        return;
      run_one(number);
      report_.seconds = seconds();
    } while (!has_ended() && (end == 0 || report_.seconds < end + board_->seconds_owed));
    if (has_ended() && ending_.cause != Cause::too_long) lower_finish_line(report_.number);
  }

  void lower_finish_line(std::uint64_t number) {
    for (std::uint64_t line = board_->finish_line;
         number < line && !board_->finish_line.compare_exchange_weak(line, number);) {
    }
  }

  void try_beginnings() {
    const Ending too_long = std::exchange(ending_, {});
    plan_.most_events = events_of_a_beginning;
    run_until(report_.seconds + share_for_beginnings * request_.seconds_for_one);
    if (!ending_.failure) ending_ = too_long;
  }

  void explain() {
    // What the shrunk executions print is of no interest.
    dup2(STDIN_FILENO, STDERR_FILENO);
    Trace trace;
    plan_.sightings = nullptr;
    const bool is_from_proof = proof_ && is_proof_seed(report_.seed);
    const Ending traced =
        (is_from_proof ? proof_->trace(ending_, trace) : explorer_.shrink_and_trace(plan_, ending_, trace))
            .value_or(ending_);
    ending_.output = traced.output;
    locate(traced, trace, {.own_folder = request_.own_folder}, report_);
    for (Site& site : report_.sites)
      site.code = {site.code.operation - plan_.code.first, site.code.order - plan_.code.first};
  }

  const Request& request_;
  std::vector<Strengthening> strengthenings_;
  std::unique_ptr<Noticeboard, Unmap> board_;
  Explorer explorer_;
  Plan plan_;
  Ending ending_;
  OutputTally tally_;
  OutputTally proved_tally_;
  Sightings sightings_;
  std::optional<Proof> proof_;
  Report report_;
  std::chrono::steady_clock::time_point start_;
};

}  // namespace

Report search(const Request& request, void* (*main)(void*), const Span& code) {
  static const OutputCapture stdout_capture;
  capture = &stdout_capture;
  for (std::size_t slot = 0; slot < most_threads; ++slot) fiber_for(slot);
  return Search(request, main, code).run();
}

}  // namespace fenceline::simulator
