// The test that is on the projector, and the engine's work on it.
#pragma once

#include <chrono>
#include <condition_variable>
#include <mutex>

#include "app/web/live/view.hpp"
#include "experiment/live/shown_code.hpp"

namespace fenceline::app {

// A request that names an earlier version of the test, whose lines may have moved.
struct OutOfDate : BadInput {
  OutOfDate() : BadInput("the test has changed since") {}
};

// One thread calls work(), and any number call the rest. A number that is not on offer throws BadInput.
class LiveStage {
 public:
  // Throws BadInput if a job is not a C test that runs here.
  LiveStage(std::vector<experiment::Job> jobs, const experiment::RunRequest& request, OthersResults others);

  // Runs the engine for as long as a page is looking, and returns after Ctrl-C.
  void work();
  // It also tells the engine that a page is open. The parts that have not changed since that revision are left out.
  record::Json state(int known_revision);
  void choose_test(int index);
  void choose_variant(int order, int fence);
  void flip(int version, experiment::Switch what, int thread, int row);
  record::Json play(int version, bool with_buffers, const std::vector<int>& choices);

 private:
  using Clock = std::chrono::steady_clock;

  // These two need the lock. A test that was clicked may be none of the variants.
  void put_on(experiment::Job job, bool is_clicked);
  bool is_watched() const;
  void run_once(const experiment::Job& job, int version, bool is_new);

  std::vector<experiment::Job> jobs_;
  const experiment::RunRequest& request_;
  OthersResults others_;
  bool has_compiler_;
  experiment::LiveRun live_;

  std::mutex mutex_;
  std::condition_variable changed_;
  int test_index_ = 0;
  experiment::Job job_;
  int version_ = 0;   // of the test
  int revision_ = 0;  // of `slow_parts_`
  record::Json slow_parts_;
  record::Json counts_;
  std::string problem_;
  std::optional<Clock::time_point> last_look_;
};

}  // namespace fenceline::app
