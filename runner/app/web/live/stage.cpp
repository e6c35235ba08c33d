#include "app/web/live/stage.hpp"

#include "base/machine/processor.hpp"
#include "base/support/lookup.hpp"
#include "experiment/live/play.hpp"
#include "report/phrases/wording.hpp"

namespace fenceline::app {

namespace {

// A page asks ten times a second.
constexpr std::chrono::milliseconds patience_with_a_page{1500};
constexpr std::chrono::milliseconds time_between_looks_for_ctrl_c{50};
constexpr std::size_t most_steps_in_a_play = 500;

}  // namespace

LiveStage::LiveStage(std::vector<experiment::Job> jobs, const experiment::RunRequest& request, OthersResults others)
    : jobs_(std::move(jobs)),
      request_(request),
      others_(std::move(others)),
      has_compiler_(can_compile(request.compiler)),
      live_(request) {
  for (const experiment::Job& job : jobs_) require_showable(job);
  // What cannot run at all is said on the terminal, before a class is waiting.
  live_.begin(jobs_.at(0));
  put_on(jobs_[0], false);
}

void LiveStage::put_on(experiment::Job job, bool is_clicked) {
  job_ = with_printed_lines(std::move(job));
  const Strings architectures = experiment::shown_architectures();
  Strings tests;
  for (const experiment::Job& offered : jobs_) tests.push_back(offered.test.name);
  slow_parts_ = {{"tests", tests},
                 {"test", test_index_},
                 {"orders", experiment::order_names()},
                 {"fences", experiment::fence_names()},
                 {"order", static_cast<int>(job_.variant.order)},
                 {"fence", static_cast<int>(job_.variant.fence)},
                 {"isClicked", is_clicked},
                 {"canClick", has_compiler_},
                 {"summary", summary_of(job_)},
                 {"forbidden", job_.test.forbidden_name.empty() ? forbidden_text(job_) : job_.test.forbidden_name},
                 {"machine", report::machine_words(live_.machine())},
                 {"native", std::ranges::find(architectures, native_architecture) - architectures.begin()},
                 {"threads", code_value(job_, {})},
                 {"processors", nullptr},
                 {"witness", nullptr}};
  counts_ = nullptr;
  problem_.clear();
  ++version_;
  ++revision_;
  changed_.notify_one();
}

bool LiveStage::is_watched() const { return last_look_ && Clock::now() - *last_look_ < patience_with_a_page; }

void LiveStage::run_once(const experiment::Job& job, int version, bool is_new) {
  if (is_new) live_.begin(job);
  live_.run_slice();
  const record::Json found{{"threads", code_value(job, live_.listings())},
                           {"processors", processors_value(job, live_, others_)},
                           {"witness", witness_value(live_.total())}};
  const std::lock_guard lock(mutex_);
  if (version != version_) return;
  counts_ = counts_value(live_.total());
  const record::Json before = slow_parts_;
  slow_parts_.update(found);
  revision_ += slow_parts_ != before;
}

void LiveStage::work() {
  for (int running = 0; !*request_.interrupted;) {
    std::unique_lock lock(mutex_);
    if (!changed_.wait_for(lock, time_between_looks_for_ctrl_c, [&] { return is_watched() && problem_.empty(); }))
      continue;
    const experiment::Job job = job_;
    const int version = version_;
    lock.unlock();
    try {
      run_once(job, version, std::exchange(running, version) != version);
    } catch (const Error& error) {
      lock.lock();
      if (version == version_) problem_ = error.what();
    }
  }
}

record::Json LiveStage::state(int known_revision) {
  const std::lock_guard lock(mutex_);
  last_look_ = Clock::now();
  changed_.notify_one();
  return {{"version", version_},
          {"revision", revision_},
          {"variant", known_revision == revision_ ? record::Json() : slow_parts_},
          {"counts", counts_},
          {"problem", problem_}};
}

void LiveStage::choose_test(int index) {
  if (index < 0 || index >= count_of(jobs_)) throw BadInput("there is no such test");
  const std::lock_guard lock(mutex_);
  test_index_ = index;
  put_on(jobs_[index], false);
}

void LiveStage::choose_variant(int order, int fence) {
  const std::lock_guard lock(mutex_);
  put_on(variant_numbered(job_, order, fence), false);
}

void LiveStage::flip(int version, experiment::Switch what, int thread, int row) {
  if (!has_compiler_) throw BadInput("without a compiler, only the built-in variants can run");
  const std::lock_guard lock(mutex_);
  if (version != version_) throw OutOfDate();
  experiment::Job job = job_;
  job.test = switched(job.test, what, thread, row);
  put_on(std::move(job), true);
}

record::Json LiveStage::play(int version, bool with_buffers, const std::vector<int>& choices) {
  if (choices.size() > most_steps_in_a_play) throw BadInput("that is too many steps; start again");
  std::unique_lock lock(mutex_);
  if (version != version_) throw OutOfDate();
  const experiment::Job job = job_;
  lock.unlock();
  const char* model = with_buffers ? "tso" : "sc";
  return play_value(experiment::play(job.test, model, choices), model);
}

}  // namespace fenceline::app
