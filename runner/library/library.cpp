// The compiled half of include/fenceline/fenceline.hpp.
#include <fmt/format.h>

#include <fenceline/fenceline.hpp>

#include "experiment/engine_record.hpp"
#include "library/options.hpp"
#include "report/report.hpp"
#include "report/wording.hpp"
#include "results/verdict.hpp"
#include "support/lookup.hpp"

namespace fenceline::detail {
namespace {

static_assert(Columns::see_wide == abi::see_wide);

const ErasedTest& test_in(void* context) { return *static_cast<const ErasedTest*>(context); }

template <std::size_t thread>
void run_thread(const abi::Frame* frame, unsigned first, unsigned end) {
  const ErasedTest& test = test_in(frame->context);
  test.threads[thread](test.callables.get(), frame->memory + first * frame->instance_gap, frame->instance_gap,
                       end - first);
}

template <std::size_t... threads>
std::vector<abi::ThreadBody> thread_bodies(std::index_sequence<threads...> /*unused*/) {
  return {&run_thread<threads>...};
}

Kernel make_kernel(const ErasedTest& test, const Options& options) {
  Kernel kernel{
      thread_bodies(std::make_index_sequence<max_threads>()), test.size, {Cell{}}, std::vector<Column>(test.values)};
  kernel.threads.resize(test.threads.size());
  kernel.is_forbidden = [options](const RawState& state) { return is_forbidden(options, state); };
  kernel.goals = std::min(count_of(options.forbidden), most_goals);
  kernel.goals_met = [wanted = options.forbidden](const RawState& state) {
    Goals met = 0;
    for (int goal = 0; goal < std::min(count_of(wanted), most_goals); ++goal)
      met |= (state[goal] == wanted[goal]) << goal;
    return met;
  };
  kernel.context = std::make_shared<ErasedTest>(test);
  kernel.objects.construct = [](void* context, char* first, std::size_t gap, unsigned count) {
    test_in(context).construct(test_in(context).callables.get(), first, gap, count);
  };
  kernel.objects.destroy = [](void* context, char* first, std::size_t gap, unsigned count) {
    test_in(context).destroy(nullptr, first, gap, count);
  };
  kernel.objects.observe = [](void* context, char* first, std::size_t gap, unsigned count, unsigned char* small,
                              long long* wide) {
    test_in(context).observe(test_in(context).callables.get(), first, gap, count, {small, wide, abi::column_gap});
  };
  return kernel;
}

Budget budget_for(const Options& options) {
  const double seconds = options.time.count();
  Budget budget = seconds > 0 ? exact_time(seconds) : default_budget();
  if (options.iterations > 0) budget = exact_iterations(options.iterations);
  if (seconds > 0) budget.time_limit = seconds;
  budget.stops_when_seen = options.stop_at_first;
  return budget;
}

Strings cautions_about(const RunRecord& run, Traits traits, std::size_t threads) {
  Strings cautions;
  if (threads > 1 && run.overlapped * rarest_useful_overlap < run.iterations)
    cautions.emplace_back(
        "the threads hardly ever ran at the same time, so no reordering could show; give each a CPU, or link "
        "fenceline::simulated");
  if (!traits.is_optimised)
    cautions.emplace_back(
        "this test was built with -O0, where GCC makes every memory order seq_cst and any compiler hides reorderings; "
        "build it with -O2");
  return cautions;
}

}  // namespace

Histogram run_test(const ErasedTest& test, const Options& options, Traits traits) {
  check_options(test, options);
  const Topology topology = load_topology();
  Placement placement = choose_placements(topology, options.cpus, options.placement, count_of(test.threads)).front();
  // Copies of the test would call one mutable lambda at once.
  if (traits.has_mutable_threads) placement.teams.resize(1);
  EngineResult result;
  try {
    result = run_kernel(make_kernel(test, options), topology, placement,
                        {.budget = budget_for(options), .hang_seconds = options.timeout.count()});
  } catch (const HungThread& hung) {
    throw Timeout(fmt::format("fenceline: {}", hung.what()));
  }

  RunRecord run{.test = "your test", .forbidden_outcome = forbidden_words(options)};
  record_engine_result(run, placement, result, {"the state"},
                       [](const Values& values) { return Outcome{values_text(values)}; });
  Histogram histogram = histogram_for(options);
  histogram.iterations = run.iterations;
  histogram.overlapped = run.overlapped;
  histogram.seconds = run.seconds;
  histogram.forbidden_count = run.forbidden;
  histogram.cautions = cautions_about(run, traits, test.threads.size());
  histogram.text = machine_words(this_machine()) + "\n" + run_detail(run, {});
  for (const auto& [values, outcome] : result.histogram) histogram.counts[values] = outcome.count;
  return histogram;
}

}  // namespace fenceline::detail
