// The tally and the reset, on kernels whose histograms are known. None of them races.
#include "hardware/engine/engine.hpp"

#include <gtest/gtest.h>

#include <bit>
#include <cstring>
#include <thread>

#include "base/machine/clock.hpp"
#include "folders.hpp"
#include "hardware/engine/director.hpp"
#include "hardware/engine/patience.hpp"
#include "hardware/engine/schedule.hpp"
#include "hardware/engine/tuner.hpp"

namespace fenceline {
namespace {

char* cell_at(const abi::Frame* frame, unsigned cell, unsigned instance) {
  return frame->memory + cell * frame->cell_gap + instance * frame->instance_gap;
}

void put(const abi::Frame* frame, unsigned instance, long long value) {
  const bool is_wide = value < 0 || value >= abi::see_wide;
  frame->small[instance] = is_wide ? abi::see_wide : static_cast<unsigned char>(value);
  if (is_wide) frame->wide[instance] = value;
}

// Reports what its own cell held, and leaves it higher: memory that was not reset would give a new outcome.
template <unsigned cell>
void bump(const abi::Frame* frame, unsigned first, unsigned end) {
  for (unsigned i = first; i < end; ++i) {
    int value = 0;
    std::memcpy(&value, cell_at(frame, cell, i), sizeof value);
    put(frame, i, value++);
    std::memcpy(cell_at(frame, cell, i), &value, sizeof value);
  }
}

Kernel bumping_kernel() {
  return {.threads = {bump<0>, bump<1>},
          .cells = {{7, 1, 1}, {300, 2, 2}},
          .columns = {{0}, {1}, {-1, 0}, {-1, 1}},
          .is_forbidden = [](const RawState&) { return false; }};
}

constexpr std::array<long long, 5> cycle{0, 1, 254, -1, 1LL << 40};
std::atomic<std::uint64_t> executions;

void go_round(const abi::Frame* frame, unsigned first, unsigned end) {
  for (unsigned i = first; i < end; ++i) put(frame, i, cycle.at(executions++ % cycle.size()));
}

EngineResult run_anywhere(const Kernel& kernel, const RunControl& control) {
  const Topology topology = load_topology();
  return run_kernel(kernel, topology, plan_placement(topology, "cores", static_cast<int>(kernel.threads.size())),
                    control);
}

TEST(Engine, EveryInstanceStartsFromFreshMemory) {
  const EngineResult result = run_anywhere(bumping_kernel(), {exact_iterations(300'007)});
  ASSERT_EQ(result.histogram.size(), 1U);
  EXPECT_EQ(result.histogram.begin()->first, (RawState{7, 300, 8, 301}));
  EXPECT_EQ(result.histogram.begin()->second.count, 300'007U);
}

TEST(Engine, CountsExactlyWhatRan) {
  Kernel kernel = bumping_kernel();
  kernel.threads[0] = go_round;
  kernel.columns = {{0}, {1}};
  kernel.is_forbidden = [](const RawState& state) { return state[0] == -1; };
  for (const std::uint64_t each : {1U, 819U, 40'001U}) {
    executions = 0;
    const EngineResult result = run_anywhere(kernel, {exact_iterations(5 * each)});
    EXPECT_EQ(executions, 5 * each);
    EXPECT_EQ(result.facts.forbidden, each);
    ASSERT_EQ(result.histogram.size(), cycle.size());
    for (const long long value : cycle) EXPECT_EQ(result.histogram.at({value, 300}).count, each) << value;
  }
}

TEST(Engine, ThreadsOnOneCpuNeverOverlap) {
  const Topology topology = load_topology();
  const Placement placement = place_on(topology, {topology.cpus[0].number, topology.cpus[0].number}, 2);
  const EngineResult result = run_kernel(bumping_kernel(), topology, placement, {exact_iterations(20'000)});
  EXPECT_EQ(result.histogram.at({7, 300, 8, 301}).count, 20'000U);
  if (!result.facts.pinned) GTEST_SKIP() << "this system does not bind threads";
  EXPECT_EQ(result.facts.overlapped, 0U);
}

TEST(Engine, ThreadsThatCouldNotBeBoundAreNotSaidToShareACpu) {
  // hwloc binds nothing on a topology that is not this machine's.
  const Topology topology = synthetic_topology("pack:1 core:2 pu:1");
  const RunFacts facts =
      run_kernel(bumping_kernel(), topology, place_on(topology, {0, 0}, 2), {exact_iterations(100)}).facts;
  EXPECT_FALSE(facts.pinned);
  EXPECT_FALSE(facts.time_sliced);
}

TEST(Engine, ACoarseClockDoesNotInventOverlap) {
  // Nearly every burst fits in one tick of this clock, which then cannot tell whether two threads met.
  const int bits = std::bit_width(static_cast<std::uint64_t>(measure_clock().ticks_per_second / 250));
  const RunFacts facts =
      run_anywhere(bumping_kernel(), {.budget = exact_iterations(200'000), .dropped_clock_bits = bits}).facts;
  EXPECT_LT(facts.overlapped, facts.iterations / 10);
}

TEST(Engine, CountsExactlyOnApples24MHzClock) {
  const int bits = std::bit_width(static_cast<std::uint64_t>(measure_clock().ticks_per_second / 24e6));
  const EngineResult result =
      run_anywhere(bumping_kernel(), {.budget = exact_iterations(50'000), .dropped_clock_bits = bits});
  EXPECT_EQ(result.histogram.at({7, 300, 8, 301}).count, 50'000U);
  EXPECT_FALSE(result.facts.clocks_disagree);
}

TEST(Engine, ACountIsNotSplitOverMoreCopiesThanCanTune) {
  const Topology large = synthetic_topology("pack:1 core:16 pu:1");
  const auto copies_for = [&](Budget budget) {
    return run_kernel(bumping_kernel(), large, plan_placement(large, "cores", 2),
                      {.budget = budget, .least_iterations_of_a_copy = 1000})
        .facts.copies;
  };
  EXPECT_EQ(copies_for(exact_iterations(1)), 1);
  EXPECT_EQ(copies_for(exact_iterations(3500)), 3);
  EXPECT_EQ(copies_for(exact_time(0.001)), 8);
}

TEST(Engine, AnUnboundThreadSpinsBeforeItYields) {
  EXPECT_EQ(way_to_wait(CpuUse::unbound, 20e-6), Wait::spin);
  EXPECT_EQ(way_to_wait(CpuUse::unbound, 200e-6), Wait::yield);
  EXPECT_EQ(way_to_wait(CpuUse::own, 200e-6), Wait::spin);
  EXPECT_EQ(way_to_wait(CpuUse::shared, 0), Wait::yield);
  // More threads than most machines have CPUs, so that some do wait for one that is not running.
  const Topology large = synthetic_topology("pack:1 core:16 pu:1");
  Kernel kernel = bumping_kernel();
  kernel.threads.resize(max_threads, [](const abi::Frame* /*frame*/, unsigned /*first*/, unsigned /*end*/) {});
  const EngineResult result =
      run_kernel(kernel, large, plan_placement(large, "cores", max_threads), {exact_iterations(5000)});
  EXPECT_EQ(result.histogram.at({7, 300, 8, 301}).count, 5000U);
}

// Which of them the director chooses: a flushed cell, a clog, a flushed clog, and a hold.
std::array<bool, 4> mechanisms_chosen(Mechanisms mechanisms) {
  Kernel kernel = bumping_kernel();
  kernel.mechanisms = mechanisms;
  kernel.paused_threads = kernel.threads;
  kernel.pause_points = {{0, true}, {1, false}};
  kernel.timetables = {{.stops = {{0, 1}, {1, 0}}, .is_wanted = true}};
  Director director(kernel, {}, 1);
  std::array<bool, 4> chosen{};
  for (int batch = 0; batch < 3000; ++batch) {
    const Setting setting = director.choose();
    chosen[0] |= setting.owner(0) == flushed;
    chosen[1] |= setting.paces[0].clog > 0;
    chosen[2] |= setting.paces[0].cold_clog;
    chosen[3] |= setting.delays[0].holds > 0;
    director.learn({.instances = 1000, .seconds = 1e-4});
  }
  return chosen;
}

TEST(Director, SpendsNoTimeOnAMechanismThatDoesNotWork) {
  EXPECT_EQ(mechanisms_chosen({}), (std::array{true, true, true, true}));
  EXPECT_EQ(mechanisms_chosen({.flush_evicts = false}), (std::array{false, true, false, false}));
  EXPECT_EQ(mechanisms_chosen({.stores_queue = false}), (std::array{true, false, false, false}));
}

TEST(Engine, CopiesSideBySideShareTheExactCount) {
  const Topology topology = load_topology();
  const int first = topology.cpus.front().number;
  const int last = topology.cpus.back().number;
  const Placement placement{"copies", {{first, first}, {last, last}}};
  const EngineResult result = run_kernel(bumping_kernel(), topology, placement,
                                         {.budget = exact_iterations(50'001), .least_iterations_of_a_copy = 25'000});
  EXPECT_EQ(result.facts.copies, 2);
  EXPECT_EQ(result.histogram.at({7, 300, 8, 301}).count, 50'001U);
}

TEST(Engine, StopsWhenInterrupted) {
  std::atomic<bool> interrupted = false;
  const RunControl control{.budget = exact_iterations(1'000'000'000'000),
                           .interrupted = &interrupted,
                           .on_progress = [&](const Progress& progress) { interrupted = progress.iterations > 0; }};
  const EngineResult result = run_anywhere(bumping_kernel(), control);
  EXPECT_LT(result.facts.iterations, 1'000'000'000'000U);
  EXPECT_EQ(result.histogram.at({7, 300, 8, 301}).count, result.facts.iterations);
}

// Spins until its cell is set, as a generated loop does. `states` is how many signatures the loop goes through.
template <unsigned cell, unsigned states>
void await(const abi::Frame* frame, unsigned first, unsigned end) {
  for (unsigned i = first; i < end; ++i) {
    auto* flag = reinterpret_cast<int*>(cell_at(frame, cell, i));
    bool given_up = false;
    for (unsigned round = 0; !given_up && __atomic_load_n(flag, __ATOMIC_ACQUIRE) == 0; ++round)
      given_up = frame->wait(frame->waiter, i, round % states);
    put(frame, i, !given_up);
  }
}

// Sets cell 0 after a long loop that never repeats itself.
void set_late(const abi::Frame* frame, unsigned first, unsigned end) {
  for (unsigned i = first; i < end; ++i) {
    bool given_up = false;
    for (unsigned round = 0; round < 300 && !given_up; ++round) given_up = frame->wait(frame->waiter, i, round);
    if (!given_up) __atomic_store_n(reinterpret_cast<int*>(cell_at(frame, 0, i)), 1, __ATOMIC_RELEASE);
    put(frame, i, !given_up);
  }
}

Kernel looping_kernel(abi::ThreadBody first, abi::ThreadBody second) {
  return {.threads = {first, second},
          .cells = {{0, 3, 3}, {0, 3, 3}},
          .columns = {{0}, {1}},
          .has_loops = true,
          .is_forbidden = [](const RawState&) { return false; }};
}

TEST(Engine, AThreadThatWaitsForASlowOneIsNotStuck) {
  const EngineResult result = run_anywhere(looping_kernel(await<0, 1>, set_late), {exact_iterations(300)});
  EXPECT_EQ(result.facts.marked[stuck_mark], 0U);
  EXPECT_EQ(result.histogram.at({1, 1}).count, 300U);
}

TEST(Engine, ThreadsThatWaitForEachOtherAreStuckEvenInNestedLoops) {
  for (const abi::ThreadBody second : {await<1, 1>, await<1, 7>}) {
    const EngineResult result = run_anywhere(looping_kernel(await<0, 1>, second), {exact_iterations(300)});
    EXPECT_EQ(result.facts.marked[stuck_mark], 300U);
    EXPECT_TRUE(result.histogram.empty());
  }
}

TEST(Tuner, SettlesOnWhatFindsMost) {
  const Kernel kernel = bumping_kernel();
  Tuner tuner(kernel, {}, 1);
  int fruitful = 0;
  for (int batch = 0; batch < 2000; ++batch) {
    const bool finds = tuner.choose().burst == 1;
    fruitful += finds;
    tuner.learn({.instances = 1000, .forbidden = finds ? 10U : 0U, .overlapped = 1000, .seconds = 1e-4});
  }
  EXPECT_GT(fruitful, 1400);
  EXPECT_LT(fruitful, 2000) << "it must keep exploring";
}

// A machine on paper: P0 reads 0 if it is early, P1 if it is, and both only within the window.
BatchReport batch_with_edge_at(int edge_ns, int window_ns, const Setting& setting) {
  BatchReport report{.instances = 800, .seconds = 1e-4, .burst_ns = 3000};
  for (int i = 0; i < 800; ++i) {
    const double swept = (i / 800.0 - 0.5) * setting.sweep * (setting.swept_thread == 1 ? 1 : -1);
    const double lead = setting.paces[1].offset - setting.paces[0].offset + swept - edge_ns;
    const auto goals = static_cast<Goals>((lead > -window_ns) | (lead < window_ns) << 1);
    report.sightings.push_back({static_cast<std::uint8_t>(i / 100), goals, goals == 3, 1});
    report.forbidden += goals == 3;
  }
  return report;
}

Kernel kernel_with_two_goals() {
  Kernel kernel = bumping_kernel();
  kernel.goals = 2;
  return kernel;
}

TEST(Steering, FindsTheEdgeFromOtherOutcomesAlone) {
  const Kernel kernel = kernel_with_two_goals();
  for (const int edge : {-2500, -300, 700, 2900}) {
    Setting setting{.swept_thread = 1};
    open_sweep(setting, {.burst_ns = 3000});
    for (int round = 0; round < 4; ++round) ASSERT_TRUE(aim(setting, kernel, batch_with_edge_at(edge, 0, setting)));
    EXPECT_NEAR(setting.paces[1].offset - setting.paces[0].offset, edge, 30);
  }
}

TEST(Tuner, HoldsANarrowWindowAsItDrifts) {
  const Kernel kernel = kernel_with_two_goals();
  for (unsigned seed = 1; seed <= 30; ++seed) {
    Tuner tuner(kernel, {}, seed);
    std::uint64_t late_finds = 0;
    for (int batch = 0; batch < 1500; ++batch) {
      const BatchReport report = batch_with_edge_at(2000 + batch / 5, 20, tuner.choose());
      late_finds += batch >= 1000 ? report.forbidden : 0;
      tuner.learn(report);
    }
    // A sweep that never closed in would hit the window in 0.6% of its instances.
    EXPECT_GT(late_finds, 500U * 800 / 5) << "seed " << seed;
  }
}

TEST(Schedule, ScatteredOrderRunsEveryBurstOnce) {
  for (unsigned bursts = 1; bursts < 1100; ++bursts) {
    const Schedule schedule({.scattered = true}, bursts, 0, {});
    std::vector<int> runs(bursts);
    for (unsigned burst = 0; burst < bursts; ++burst) ++runs.at(schedule.place_of(burst));
    ASSERT_EQ(runs, std::vector<int>(bursts, 1)) << bursts;
  }
}

// A stand-in for Apple's clock, which counts nanoseconds but moves only 24 million times a second.
TEST(Schedule, ADelayShorterThanTheClocksLeapIsKept) {
  const auto reading = [](double ns) { return static_cast<std::uint64_t>(std::floor(ns * 0.024) / 0.024); };
  for (int offset = 0; offset < 100; ++offset) {
    Setting setting;
    setting.paces[0].offset = offset;
    const Schedule schedule(setting, 1, 0, {.ticks_per_second = 1e9, .leap = 42, .steps_per_ns = 2});
    const std::uint64_t deadline = 1000 + schedule.ticks_until(0);
    double ns = 0;
    while (schedule.has_time_to_wait(reading(ns), deadline)) ns += 1;
    EXPECT_NEAR(ns + schedule.steps_left(0, reading(ns), deadline) / 2.0, 1000 + offset, 2) << offset;
  }
}

double paused_share_of_time(std::uint64_t finds_as_written, std::uint64_t finds_with_pauses) {
  Kernel kernel = bumping_kernel();
  kernel.paused_threads = kernel.threads;
  kernel.pause_points = {{0, true}, {1, false}};
  Director director(kernel, {}, 1);
  constexpr int batches = 3000;
  int paused = 0;
  for (int batch = 0; batch < batches; ++batch) {
    const bool is_paused = director.choose().is_paused;
    EXPECT_FALSE(batch == 0 && is_paused);
    paused += is_paused;
    director.learn({.instances = 1000, .forbidden = is_paused ? finds_with_pauses : finds_as_written, .seconds = 1e-4});
  }
  return 1.0 * paused / batches;
}

TEST(Director, TheFormAsWrittenKeepsTheBudgetUnlessPausesAreFarBetter) {
  EXPECT_LT(paused_share_of_time(100, 120), 0.1);
  EXPECT_GT(paused_share_of_time(1, 120), 0.85);
  EXPECT_LT(paused_share_of_time(0, 120), 0.99);
  EXPECT_NEAR(paused_share_of_time(0, 0), 1.0 / 3, 0.01);
}

TEST(Tuner, AFencedVariantFacesWhatBrokeItsTwin) {
  const Kernel kernel = bumping_kernel();
  const Setting broke{.burst = 3, .period = 777};
  Tuner tuner(kernel, {broke}, 1);
  std::uint64_t total = 0;
  for (int batch = 0; batch < 200; ++batch) {
    const auto instances = static_cast<std::uint64_t>(tuner.choose().batch);
    tuner.learn({.instances = instances, .overlapped = instances, .seconds = 1e-4});
    total += instances;
  }
  EXPECT_GE(tuner.iterations_under_inherited(), total * 9 / 20);
}

}  // namespace
}  // namespace fenceline
