#include "app/web/live/stage.hpp"

#include <fmt/format.h>

#include "base/machine/processor.hpp"
#include "base/support/lookup.hpp"
#include "experiment/play.hpp"
#include "language/emit/standard_mapping.hpp"
#include "language/syntax/parse.hpp"
#include "language/syntax/print.hpp"
#include "report/wording.hpp"

namespace fenceline::app {

namespace {

// A page asks ten times a second.
constexpr std::chrono::milliseconds patience_with_a_page{1500};
constexpr std::chrono::milliseconds time_between_looks_for_ctrl_c{50};
constexpr std::size_t most_steps_in_a_play = 500;

bool can_compile(const experiment::CompilerChoice& choice) {
  try {
    hardware::find_compiler(choice.command, choice.flags);
    return true;
  } catch (const EnvironmentError&) {
    return false;
  }
}

template <std::size_t size>
Strings as_strings(const std::array<std::string_view, size>& names) {
  return {names.begin(), names.end()};
}

}  // namespace

LiveStage::LiveStage(std::vector<experiment::Job> jobs, const experiment::RunRequest& request, OthersResults others)
    : jobs_(std::move(jobs)),
      request_(request),
      others_(std::move(others)),
      has_compiler_(can_compile(request.compiler)),
      live_(request) {
  for (const experiment::Job& job : jobs_) {
    if (job.test.dialect->name != "C")
      throw BadInput(
          fmt::format("{} is {}, and the live page takes C tests", job.test.name, kind_of_code(*job.test.dialect)));
    experiment::require_native(job.test);
  }
  // What cannot run at all is said on the terminal, before a class is waiting.
  live_.begin(jobs_.at(0));
  put_on(jobs_[0], false);
}

void LiveStage::put_on(experiment::Job job, bool is_clicked) {
  job.test = language::with_printed_lines(std::move(job.test));
  job_ = std::move(job);
  Strings tests;
  for (const experiment::Job& offered : jobs_) tests.push_back(offered.test.name);
  slow_parts_ = {
      {"tests", tests},
      {"test", test_index_},
      {"orders", as_strings(language::order_choice_names)},
      {"fences", as_strings(language::fence_choice_names)},
      {"order", static_cast<int>(job_.variant.order)},
      {"fence", static_cast<int>(job_.variant.fence)},
      {"isClicked", is_clicked},
      {"canClick", has_compiler_},
      {"summary", language::summary_of(job_.test)},
      {"forbidden", job_.test.forbidden_name.empty() ? language::forbidden_text(job_.test) : job_.test.forbidden_name},
      {"machine", report::machine_words(live_.machine())},
      {"native",
       std::ranges::find(language::architecture_names, native_architecture) - language::architecture_names.begin()},
      {"threads", code_value(job_.test, {})},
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
  const record::Json found{{"threads", code_value(job.test, live_.listings())},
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
  if (order < 0 || order >= count_of(language::order_choice_names) || fence < 0 ||
      fence >= count_of(language::fence_choice_names))
    throw BadInput("there is no such variant");
  const std::lock_guard lock(mutex_);
  put_on(experiment::make_job(job_.written,
                              {static_cast<language::OrderChoice>(order), static_cast<language::FenceChoice>(fence)}),
         false);
}

void LiveStage::flip(int version, Switch what, int thread, int row) {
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
  const language::Test test = job_.test;
  lock.unlock();
  const checker::Model& model = checker::model_named(with_buffers ? "tso" : "sc");
  return play_value(experiment::play(test, model, choices), model.name);
}

}  // namespace fenceline::app
