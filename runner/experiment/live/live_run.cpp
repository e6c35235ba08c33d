#include "experiment/live/live_run.hpp"

#include "base/support/lookup.hpp"
#include "experiment/counts/engine_record.hpp"
#include "experiment/run/measure.hpp"
#include "record/folding.hpp"

namespace fenceline::experiment {

namespace {

// Short enough for a click to be answered soon, and long enough for the tuner to settle.
constexpr double slice_seconds = 0.1;
constexpr double moment_seconds = 0.04;

}  // namespace

LiveRun::LiveRun(const RunRequest& request)
    : request_(request), machine_(this_machine()), loader_(request.compiler, request.with_pauses) {}

void LiveRun::ask_models(double seconds) {
  checker::SearchLimits limits = limits_of(request_);
  limits.seconds = seconds;
  forecast_ = make_forecast(job_.test, processor_model(loaded_.acquire_load), limits, true);
  if (forecast_.fault.kind > language::Fault::Kind::dereference)
    throw BadInput("not run, because " + forecast_.fault.text);
  loaded_.kernel.may_fault = static_cast<bool>(forecast_.fault);
  aim_kernel(loaded_.kernel, job_.test, forecast_.timetables);

  on_processors_.clear();
  for (const char* name : {"tso", "armv8", "rvwmo"})
    if (const record::Prediction* prediction = record::prediction_of(forecast_.predictions, name))
      on_processors_.push_back(*prediction);
  // A compiler for a newer ARM core may pick a weaker acquire load.
  const checker::Model& newer_arm = checker::model_named("armv8-rcpc");
  for (record::Prediction& prediction : on_processors_)
    if (prediction.model == "armv8" && prediction.allowed == false)
      prediction =
          prediction_from(newer_arm, checker::explore(job_.test, newer_arm, checker::Goal::first_failure, limits));
}

const record::Prediction* LiveRun::prediction_for(std::string_view architecture) const {
  return find_first(on_processors_, [&](const record::Prediction& one) {
    return checker::model_named(one.model).architecture == architecture;
  });
}

void LiveRun::begin(const Job& job) {
  if (job.test.name != job_.test.name) fruitful_.clear();
  job_ = job;
  slices_ = 0;
  loaded_ = loader_.load(job_.test);
  placement_ = choose_placements(topology_, request_.cpus, request_.placement, count_of(job_.test.threads)).at(0);
  ask_models(moment_seconds);
}

void LiveRun::run_slice() {
  const auto is_open = [](const record::Prediction& one) { return !one.limit.empty() || !one.bound.empty(); };
  if (slices_++ == 1 && std::ranges::any_of(forecast_.predictions, is_open)) ask_models(limits_of(request_).seconds);
  const hardware::RunControl control{hardware::exact_time(slice_seconds), fruitful_, request_.interrupted};
  const Measurement slice =
      measure({describe_job(job_, loaded_, forecast_)}, job_.test, loaded_, topology_, placement_, control);
  if (!slice.fruitful.empty()) fruitful_.clear();
  for (const hardware::SettingRecord& record : slice.fruitful) fruitful_.push_back(record.setting);

  if (slices_ == 1) {
    total_ = slice.run;
  } else {
    record::add_counts_of(total_, slice.run);
  }
  // By the second slice the browser has drawn the change, and no longer takes a core.
  if (slices_ == 2) prices_.add_prices(total_, job_.test, loaded_, topology_, placement_);
  total_.race_on = forecast_.race_on;
  total_.predictions = forecast_.predictions;
  total_.finding = forecast_.finding;
  total_.judgement = record::judge(total_, forecast_.promise, forecast_.processor, machine_);
}

}  // namespace fenceline::experiment
