// The compiled half of include/fenceline/fenceline.hpp.
#include <fmt/format.h>

#include <fenceline/fenceline.hpp>

#include "experiment/engine_record.hpp"
#include "report/report.hpp"
#include "report/wording.hpp"
#include "support/lookup.hpp"

namespace fenceline::detail {
namespace {

constexpr std::size_t largest_alignment = 4096;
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

Kernel make_kernel(const ErasedTest& test, const Values& forbidden) {
  Kernel kernel{
      thread_bodies(std::make_index_sequence<max_threads>()), test.size, {Cell{}}, std::vector<Column>(test.values)};
  kernel.threads.resize(test.threads.size());
  kernel.is_forbidden = [forbidden](const RawState& state) { return state == forbidden; };
  kernel.context = std::make_shared<ErasedTest>(test);
  kernel.objects.construct = [](void* context, char* first, std::size_t gap, unsigned count) {
    test_in(context).construct(nullptr, first, gap, count);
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
  return budget;
}

std::string values_text(const Values& values) {
  Strings numbers;
  for (const long long value : values) numbers.push_back(std::to_string(value));
  return fmt::format("{{{}}}", join(numbers, ", "));
}

}  // namespace

Histogram run_erased(const ErasedTest& test, const Options& options) {
  if (test.alignment > largest_alignment)
    throw std::runtime_error("fenceline: the state's alignment is over the limit of 4096");
  if (!options.forbidden.empty() && options.forbidden.size() != test.values)
    throw std::runtime_error(fmt::format("fenceline: `forbidden` has {} values, but `observe` gives {}",
                                         options.forbidden.size(), test.values));
  if (lower_case(options.placement) == "all")
    throw std::runtime_error("fenceline: one call takes one placement, not \"all\"");
  const Topology topology = load_topology();
  const Placement placement =
      choose_placements(topology, options.cpus, options.placement, count_of(test.threads)).front();
  EngineResult result;
  try {
    result = run_kernel(make_kernel(test, options.forbidden), topology, placement,
                        {.budget = budget_for(options), .hang_seconds = options.timeout.count()});
  } catch (const HungThread& hung) {
    throw Timeout(fmt::format("fenceline: {}", hung.what()));
  }

  RunRecord run{.test = "your test",
                .forbidden_outcome = options.forbidden.empty() ? "nothing" : values_text(options.forbidden)};
  record_engine_result(run, placement, result, {"the state"},
                       [](const Values& values) { return Outcome{values_text(values)}; });
  Histogram histogram{{},
                      options.forbidden,
                      run.iterations,
                      run.overlapped,
                      run.seconds,
                      machine_words(this_machine()) + "\n" + run_detail(run, {})};
  for (const auto& [values, outcome] : result.histogram) histogram.counts[values] = outcome.count;
  return histogram;
}

}  // namespace fenceline::detail
