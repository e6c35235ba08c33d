#include "simulator/runtime/search.hpp"

#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <atomic>
#include <chrono>
#include <cstdio>

#include "base/support/errors.hpp"
#include "simulator/runtime/locate.hpp"
#include "simulator/runtime/loops.hpp"
#include "simulator/runtime/outputs.hpp"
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

// It stays mapped until the process ends.
std::atomic<std::uint64_t>& map_finish_line(const std::string& path) {
  const Descriptor file(open(path.c_str(), O_RDWR));
  void* page = mmap(nullptr, sizeof(std::uint64_t), PROT_READ | PROT_WRITE, MAP_SHARED, file.number(), 0);
  if (page == MAP_FAILED) throw EnvironmentError("the simulation cannot map " + path);
  return *static_cast<std::atomic<std::uint64_t>*>(page);
}

// Until the last execution is over, nothing that it changes may be on the heap.
class Search {
 public:
  Search(const Request& request, void* (*main)(void*), const Span& code)
      : request_(request),
        strengthenings_(request.strengthenings),
        finish_line_(map_finish_line(request.finish_line)),
        explorer_({main, nullptr, finish_execution}, request.seconds_for_one) {
    // Addresses differ from one process to the next, so the driver's are counted from the beginning of the code.
    for (Strengthening& change : strengthenings_)
      change.code = {change.code.operation + code.first, change.code.order + code.first};
    plan_ = {.strengthenings = strengthenings_,
             .is_all_seq_cst = request.is_all_seq_cst,
             .excused = request.excused,
             .code = code,
             .sees_all_code = request.sees_all_code};
  }

  Report run() {
    take_snapshot();
    start_ = std::chrono::steady_clock::now();
    run_until(request_.seconds);
    if (ending_.cause == Cause::too_long && request_.seeds.empty()) try_beginnings();
    const bool explains =
        ending_.failure ? request_.explains : request_.explains_output && ending_.cause == Cause::none;
    if (explains) explain();
    if (!ending_.failure) report_.stop = ending_.cause;
    report_.failure = ending_.failure;
    report_.detail.assign(ending_.claim.begin(), ending_.claim.end());
    report_.printed = text_of_output(ending_.output);
    report_.loops = loops_around(ending_.whereabouts);
    tally_.fill_in(report_);
    return report_;
  }

 private:
  bool has_ended() const { return ending_.failure || ending_.cause != Cause::none; }

  void run_one(std::uint64_t number) {
    report_.number = number;
    plan_.seed = report_.seed = request_.seeds.empty() ? seed_of(request_.seed, number) : request_.seeds[number];
    ending_ = explorer_.run(plan_);
    ++report_.executions;
    report_.left_threads += ending_.leaves_threads ? 1 : 0;
    if (ending_.cause == Cause::bad_exit || !has_ended()) tally_.add(ending_, number, plan_.seed);
    const bool is_discarded = ending_.cause == Cause::assumption_fails;
    report_.discarded += is_discarded ? 1 : 0;
    if (is_discarded || (ending_.cause == Cause::too_long && plan_.most_events != UINT64_MAX))
      ending_.cause = Cause::none;
  }

  void run_until(double seconds) {
    do {
      const std::uint64_t number = request_.first + report_.executions * request_.stride;
      if (number > finish_line_ || (request_.executions > 0 && report_.executions == request_.executions)) return;
      run_one(number);
      report_.seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
    } while (!has_ended() && (seconds == 0 || report_.seconds < seconds));
    if (!has_ended() || ending_.cause == Cause::too_long) return;
    for (std::uint64_t line = finish_line_;
         report_.number < line && !finish_line_.compare_exchange_weak(line, report_.number);) {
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
    const Ending traced = explorer_.shrink_and_trace(plan_, ending_, trace).value_or(ending_);
    ending_.output = traced.output;
    locate(traced, trace, {.own_folder = request_.own_folder}, report_);
    for (Site& site : report_.sites)
      site.code = {site.code.operation - plan_.code.first, site.code.order - plan_.code.first};
  }

  const Request& request_;
  std::vector<Strengthening> strengthenings_;
  std::atomic<std::uint64_t>& finish_line_;
  Explorer explorer_;
  Plan plan_;
  Ending ending_;
  OutputTally tally_;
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
