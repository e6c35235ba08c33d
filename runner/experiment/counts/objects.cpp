#include "experiment/counts/objects.hpp"

#include <fmt/format.h>

#include "base/support/lookup.hpp"
#include "experiment/counts/engine_record.hpp"

namespace fenceline::experiment {
namespace {

using detail::ErasedTest;

static_assert(detail::Columns::see_wide == abi::see_wide);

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

hardware::Kernel make_kernel(const ErasedTest& test, const Options& options, const OutcomeReader& reader) {
  hardware::Kernel kernel{.threads = thread_bodies(std::make_index_sequence<hardware::max_threads>()),
                          .cell_size = test.size,
                          .cells = {hardware::Cell{}},
                          .columns = std::vector<hardware::Column>(test.values)};
  kernel.threads.resize(test.threads.size());
  kernel.is_forbidden = reader.is_forbidden;
  kernel.goals = std::min(count_of(options.forbidden), hardware::most_goals);
  kernel.goals_met = [wanted = options.forbidden](const hardware::RawState& state) {
    hardware::Goals met = 0;
    for (int goal = 0; goal < std::min(count_of(wanted), hardware::most_goals); ++goal)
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

hardware::Budget budget_in(const Options& options) {
  const double seconds = options.time.count();
  hardware::Budget budget = seconds > 0 ? hardware::exact_time(seconds) : hardware::default_budget();
  if (options.iterations > 0) budget = hardware::exact_iterations(options.iterations);
  if (seconds > 0) budget.time_limit = seconds;
  budget.stops_when_seen = options.stop_at_first;
  return budget;
}

}  // namespace

ObjectRun run_on_objects(const ErasedTest& test, const Options& options, detail::Traits traits,
                         const OutcomeReader& reader) {
  const Topology topology = load_topology();
  Placement placement = choose_placements(topology, options.cpus, options.placement, count_of(test.threads)).front();
  // Copies of the test would call one mutable lambda at once.
  if (traits.has_mutable_threads) placement.teams.resize(1);
  hardware::EngineResult result;
  try {
    result = hardware::run_kernel(make_kernel(test, options, reader), topology, placement,
                                  {.budget = budget_in(options), .hang_seconds = options.timeout.count()});
  } catch (const hardware::HungThread& hung) {
    throw Timeout(fmt::format("fenceline: {}", hung.what()));
  }

  ObjectRun found;
  record_engine_result(found.run, placement, result,
                       [&](const Values& values) { return record::Outcome{reader.text_of(values)}; });
  found.run.best_setting = best_setting_of(result.fruitful, {"the state"});
  for (const auto& [values, outcome] : result.histogram) found.counts[values] = outcome.count;
  return found;
}

}  // namespace fenceline::experiment
