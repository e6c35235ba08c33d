#include "browser/offer.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "browser/wasm_kernel.hpp"
#include "experiment/predict.hpp"
#include "support/lookup.hpp"
#include "syntax/print.hpp"

namespace fenceline {
namespace {

// With the time to start, a device is done in 20 s.
constexpr double default_seconds = 18;
constexpr double least_seconds_for_a_variant = 0.25;
constexpr std::size_t longest_name = 60;
// No device comes near these, and sums over a whole class stay exact in a page's numbers.
constexpr std::uint64_t most_iterations = 1'000'000'000'000;
constexpr double most_seconds = 1e7;

std::string why_left_out(const Job& job) {
  if (job.variant.order == OrderChoice::plain || job.variant.order == OrderChoice::volatile_access)
    return "plain and volatile show what a C compiler does, and none takes part here";
  try {
    return why_not_in_wasm(job.program);
  } catch (const std::length_error& limit) {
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

Outcome outcome_named(const Program& program, const Outcome& counted) {
  if (!counted.is_final_state()) return outcome_of_kind(counted.kind, counted.count);
  const std::optional<State> state = parse_state(program, counted.state);
  if (!state) throw std::runtime_error(fmt::format("'{}' is no state of {}", short_name(counted.state), program.name));
  return {counted.state, counted.count, is_forbidden(program, *state)};
}

const OfferedVariant& variant_of(const Offer& offer, const RunRecord& run) {
  const OfferedVariant* found = find_first(offer.variants, [&](const OfferedVariant& offered) {
    const RunRecord& own = offered.record;
    return run.test == own.test && run.order == own.order && run.fence == own.fence &&
           (run.program.empty() || run.program == own.program);
  });
  if (!found)
    throw std::runtime_error(fmt::format("{} is not among the tests that this server offers",
                                         short_name(variant_title(run.test, run.order, run.fence))));
  return *found;
}

}  // namespace

Offer make_offer(const std::vector<Job>& jobs, const RunRequest& request) {
  Offer offer{.iterations = request.iterations};
  std::set<std::string> offered;
  for (const Job& job : jobs) {
    // A test that is named twice is offered once.
    if (!offered.insert(title_of(job) + canonical_text(job.program)).second) continue;
    OfferedVariant variant{job};
    std::string reason = why_left_out(job);
    for (std::size_t i = 0; i < variant.forecasts.size() && reason.empty(); ++i) {
      variant.forecasts[i] =
          make_forecast(job.program, model_named(browser_architectures[i].model), limits_of(request));
      if (const Fault& fault = variant.forecasts[i].fault; fault.kind > Fault::Kind::dereference) reason = fault.text;
    }
    if (!reason.empty()) {
      offer.left_out.push_back({title_of(job), reason});
      continue;
    }
    variant.record = describe_job(job, {}, variant.forecasts[0]);
    variant.module = wasm_module(job.program);
    offer.variants.push_back(std::move(variant));
  }
  if (offer.variants.empty()) {
    std::string message = "a browser can run none of these tests";
    if (!offer.left_out.empty()) message += fmt::format("; {}: {}", offer.left_out[0].title, offer.left_out[0].reason);
    throw std::runtime_error(message + ". Try --order relaxed,seq_cst --fence none,seq_cst");
  }
  offer.seconds = request.seconds.value_or(
      std::max(least_seconds_for_a_variant, default_seconds / std::max(8, count_of(offer.variants))));
  return offer;
}

RunRecord judged_run(const OfferedVariant& variant, std::size_t architecture, const RunRecord& counted) {
  const Forecast& forecast = variant.forecasts.at(architecture);
  RunRecord run = variant.record;
  run.model = forecast.processor.prediction.model;
  run.predictions = forecast.predictions;
  run.explanation = forecast.explanation;
  run.pinned = false;
  run.time_sliced = counted.time_sliced;
  run.iterations = counted.iterations;
  run.overlapped = counted.overlapped;
  run.seconds = counted.seconds;
  if (run.iterations == 0 || run.iterations > most_iterations || run.overlapped > run.iterations ||
      !(run.seconds >= 0 && run.seconds <= most_seconds))
    throw std::runtime_error(
        fmt::format("the iterations, overlap or seconds of {} cannot be right", title_of(variant.job)));
  std::set<std::string> states;
  for (const Outcome& claimed : counted.outcomes) {
    if (!states.insert(claimed.state).second)
      throw std::runtime_error(fmt::format("{} lists a state twice", title_of(variant.job)));
    const Outcome outcome = outcome_named(variant.job.program, claimed);
    if (outcome.count > 0) run.outcomes.push_back(outcome);
    if (outcome.forbidden) run.forbidden += outcome.count;
    if (outcome.kind == Outcome::Kind::stuck) run.stuck = outcome.count;
  }
  judge(run, forecast.promise, forecast.processor, {.harness = std::string(browser_harness)});
  return run;
}

Results judged_results(const Offer& offer, const Results& uploaded) {
  const MachineRecord& claimed = uploaded.machine;
  const BrowserArchitecture* architecture = find_named(browser_architectures, claimed.arch);
  if (!architecture) throw std::runtime_error("machine.arch should be x86_64 or aarch64");
  if (claimed.emulated) throw std::runtime_error("an emulated run is no evidence about its architecture");
  if (uploaded.runs.empty()) throw std::runtime_error("it holds no runs");
  Results results{{.arch = claimed.arch,
                   .cpu = family_of(claimed.arch),
                   .name = short_name(claimed.name),
                   .harness = std::string(browser_harness),
                   .browser = claimed.browser.empty() ? "an unnamed browser" : short_name(claimed.browser)}};
  std::set<const OfferedVariant*> done;
  for (const RunRecord& run : uploaded.runs) {
    const OfferedVariant& variant = variant_of(offer, run);
    if (!done.insert(&variant).second)
      throw std::runtime_error(fmt::format("it holds {} twice", title_of(variant.job)));
    results.runs.push_back(judged_run(variant, architecture - browser_architectures.data(), run));
  }
  return results;
}

}  // namespace fenceline
