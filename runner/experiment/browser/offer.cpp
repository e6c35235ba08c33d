#include "experiment/browser/offer.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "base/support/errors.hpp"
#include "base/support/lookup.hpp"
#include "experiment/check/predict.hpp"
#include "language/syntax/print.hpp"
#include "language/wasm/wasm_kernel.hpp"

namespace fenceline::experiment {
namespace {

// With the time to start, a device is done in 20 s.
constexpr double default_seconds = 18;
constexpr double least_seconds_for_a_variant = 0.25;
constexpr std::size_t longest_name = 60;
// No device comes near these, and sums over a whole class stay exact in a page's numbers.
constexpr std::uint64_t most_iterations = 1'000'000'000'000;
constexpr double most_seconds = 1e7;
constexpr double most_iterations_a_second = 2e9;

std::string why_left_out(const Job& job) {
  if (job.variant.order == language::OrderChoice::plain || job.variant.order == language::OrderChoice::volatile_access)
    return "plain and volatile show what a C compiler does, and none takes part here";
  try {
    return language::why_not_in_wasm(job.test);
  } catch (const OverLimit& limit) {
    return fmt::format("it is over {}", limit.what());
  }
}

// One line, cut between characters.
std::string short_name(std::string_view text) {
  std::string name = join(split_words(printable(text)), " ");
  std::size_t size = std::min(name.size(), longest_name);
  while (size < name.size() && (name[size] & 0xC0) == 0x80) --size;
  name.resize(size);
  return name;
}

record::Outcome outcome_named(const language::Test& test, const record::Outcome& counted) {
  if (!counted.is_final_state()) return record::outcome_of_kind(counted.kind, counted.count);
  const std::optional<language::State> state = language::parse_state(test, counted.state);
  if (!state) throw BadInput(fmt::format("'{}' is no state of {}", short_name(counted.state), test.name));
  return {.state = counted.state,
          .count = counted.count,
          .forbidden = language::is_forbidden(test, *state),
          .name = language::outcome_name(test, *state)};
}

const OfferedVariant& variant_of(const Offer& offer, const record::RunRecord& run) {
  const OfferedVariant* found = find_first(offer.variants, [&](const OfferedVariant& offered) {
    const record::RunRecord& own = offered.record;
    return run.test == own.test && run.order == own.order && run.fence == own.fence &&
           (run.fingerprint.empty() || run.fingerprint == own.fingerprint);
  });
  if (!found)
    throw BadInput(fmt::format("{} is not among the tests that this server offers",
                               short_name(record::variant_title(run.test, run.order, run.fence))));
  return *found;
}

}  // namespace

Offer make_offer(const std::vector<Job>& jobs, const RunRequest& request) {
  Offer offer{.with_pauses = request.with_pauses, .iterations = request.iterations};
  std::set<std::string> offered;
  for (const Job& job : jobs) {
    // A test that is named twice is offered once.
    if (!offered.insert(title_of(job) + language::canonical_text(job.test)).second) continue;
    OfferedVariant variant{job};
    std::string reason = why_left_out(job);
    for (std::size_t i = 0; i < variant.forecasts.size() && reason.empty(); ++i) {
      variant.forecasts[i] =
          make_forecast(job.test, checker::model_named(browser_architectures[i].model), limits_of(request));
      if (const language::Fault& fault = variant.forecasts[i].fault; fault.kind > language::Fault::Kind::dereference)
        reason = fault.text;
    }
    if (!reason.empty()) {
      offer.left_out.push_back({title_of(job), reason});
      continue;
    }
    variant.record = describe_job(job, {}, variant.forecasts[0]);
    variant.module = language::wasm_module(job.test);
    offer.variants.push_back(std::move(variant));
  }
  if (offer.variants.empty()) {
    std::string message = "a browser can run none of these tests";
    if (!offer.left_out.empty()) message += fmt::format("; {}: {}", offer.left_out[0].title, offer.left_out[0].reason);
    throw BadInput(message + ". Try --order relaxed,seq_cst --fence none,seq_cst");
  }
  offer.seconds = request.seconds.value_or(
      std::max(least_seconds_for_a_variant, default_seconds / std::max(8, count_of(offer.variants))));
  return offer;
}

record::MeasuredRun judged_run(const OfferedVariant& variant, std::size_t architecture,
                               const record::RunRecord& counted) {
  const Forecast& forecast = variant.forecasts.at(architecture);
  record::MeasuredRun run{variant.record};
  run.model = forecast.processor.prediction.model;
  run.predictions = forecast.predictions;
  run.finding = forecast.finding;
  run.pinned = false;
  run.time_sliced = counted.time_sliced;
  run.iterations = counted.iterations;
  run.overlapped = counted.overlapped;
  run.seconds = counted.seconds;
  if (run.iterations == 0 || run.iterations > most_iterations || run.overlapped > run.iterations ||
      !(run.seconds >= 0 && run.seconds <= most_seconds) ||
      static_cast<double>(run.iterations) > most_iterations_a_second * std::max(1.0, run.seconds))
    throw BadInput(fmt::format("the iterations, overlap or seconds of {} cannot be right", title_of(variant.job)));
  std::set<std::string> states;
  for (const record::Outcome& claimed : counted.outcomes) {
    if (!states.insert(claimed.state).second)
      throw BadInput(fmt::format("{} lists a state twice", title_of(variant.job)));
    const record::Outcome outcome = outcome_named(variant.job.test, claimed);
    if (outcome.count > 0) run.outcomes.push_back(outcome);
    if (outcome.forbidden) run.forbidden += outcome.count;
    if (outcome.kind == record::Outcome::Kind::stuck) run.stuck = outcome.count;
  }
  run.paused = counted.paused;
  if (!record::paused_counts_fit(run))
    throw BadInput(fmt::format("the paused counts of {} cannot be right", title_of(variant.job)));
  run.judgement =
      record::judge(run, forecast.promise, forecast.processor, {.harness = std::string(record::browser_harness)});
  return run;
}

record::Measurements judged_results(const Offer& offer, const record::Results& uploaded) {
  const record::MachineRecord& claimed = uploaded.machine;
  const BrowserArchitecture* architecture = find_named(browser_architectures, claimed.arch);
  if (!architecture) throw BadInput("machine.arch should be x86_64 or aarch64");
  if (claimed.emulated) throw BadInput("an emulated run is no evidence about its architecture");
  if (uploaded.runs.empty()) throw BadInput("it holds no runs");
  record::Measurements results{
      .so_far = {.machine = {.arch = claimed.arch,
                             .cpu = record::family_of(claimed.arch),
                             .name = short_name(claimed.name),
                             .harness = std::string(record::browser_harness),
                             .browser = claimed.browser.empty() ? "an unnamed browser" : short_name(claimed.browser)}}};
  std::set<const OfferedVariant*> done;
  for (const record::RunRecord& run : uploaded.runs) {
    const OfferedVariant& variant = variant_of(offer, run);
    if (!done.insert(&variant).second) throw BadInput(fmt::format("it holds {} twice", title_of(variant.job)));
    results.runs.push_back(judged_run(variant, architecture - browser_architectures.data(), run));
  }
  return results;
}

}  // namespace fenceline::experiment
