#include "hardware/engine/crew.hpp"

#include <algorithm>
#include <numeric>
#include <thread>

#include "base/machine/scheduler.hpp"
#include "base/machine/trap.hpp"
#include "base/support/errors.hpp"
#include "base/support/lookup.hpp"
#include "hardware/engine/schedule.hpp"

namespace fenceline::hardware {
namespace {

// From the last arrival to the first start: time for everyone to leave the barrier.
constexpr double lead_seconds = 0.5e-6;
// Where threads share a CPU, that takes a context switch.
constexpr double time_sliced_lead_seconds = 4e-6;
// An instance with loops may take any time, so batches start small and grow while they stay quick.
constexpr double quick_batch_seconds = 0.005;
constexpr double slow_batch_seconds = 0.04;
// A quick batch that grows by this much is not yet a slow one.
constexpr unsigned batch_growth = 8;
// Shrinking by less than the growth lets the size settle between the two.
constexpr unsigned batch_shrinking = 4;
// A spinning worker is always running, unless its CPU is taken away. The system counts its time too coarsely to judge
// a shorter run, and a virtual machine loses a little of it in the best case.
constexpr double shortest_run_to_judge_seconds = 0.02;
constexpr double least_share_of_own_cpu = 0.7;
// A burst's usual length is a little above the median of a few, which no pause by the scheduler can move.
constexpr std::size_t bursts_sampled = 7;
constexpr std::size_t rank_of_usual_burst = 4;

struct InstanceCall {
  abi::ThreadBody body;
  const abi::Frame* frame;
  unsigned instance;
};

void make_call(void* call) {
  const auto [body, frame, instance] = *static_cast<InstanceCall*>(call);
  body(frame, instance, instance + 1);
}

// `marks` is null unless the thread may fault.
void run_one_by_one(abi::ThreadBody body, const abi::Frame& frame, Slice instances, int drag, unsigned char* marks) {
  for (InstanceCall call{body, &frame, instances.first}; call.instance < instances.end; ++call.instance) {
    if (!marks) {
      make_call(&call);
    } else if (const Trap trap = call_catching_traps(make_call, &call); trap != Trap::none) {
      __atomic_store_n(&marks[call.instance], trap == Trap::null_address ? null_mark : wild_mark, __ATOMIC_RELAXED);
    }
    delay_steps(drag);
  }
}

}  // namespace

Crew::Crew(const Kernel& kernel, Team team, Ledger& ledger, const ClockFacts& clock, const RunControl& control)
    : kernel_(kernel),
      team_(std::move(team)),
      clock_mask_(~std::uint64_t{0} << control.dropped_clock_bits),
      clock_facts_(clock),
      ledger_(ledger),
      arena_(kernel),
      barrier_(count_of(team_), clock.ticks_per_second),
      director_(kernel, control.inherited, static_cast<unsigned>(read_clock())),
      largest_batch_(kernel.has_loops || kernel.objects.construct ? 1 : abi::max_instances) {
  FENCELINE_ASSERT(team_.size() == kernel.threads.size() && count_of(team_) <= max_threads);
  board_.threads = count_of(team_);
  board_.stuck = arena_.marks();
  for (int index = 0; index < count_of(team_); ++index) workers_.emplace_back(kernel, board_, index);
}

void Crew::cancel() {
  barrier_.cancel();
  board_.abandoned = true;
}

std::vector<int> Crew::threads_inside() const {
  std::vector<int> threads;
  for (const Worker& worker : workers_)
    if (const int thread = worker.inside; thread >= 0) threads.push_back(thread);
  std::ranges::sort(threads);
  return threads;
}

void Crew::take_cpu(int index, const Topology& topology) {
  workers_[index].pinned = bind_this_thread(topology, team_[index]);
}

void Crew::settle_in(Worker& worker, const Topology& topology) {
  const bool all_pinned = std::ranges::all_of(workers_, &Worker::pinned);
  const bool has_too_few_cpus = topology.cpus.size() < team_.size();
  if (worker.index == 0) time_sliced_ = all_pinned ? shares_cpus(team_) : has_too_few_cpus;
  if (!all_pinned) {
    worker.use = has_too_few_cpus ? CpuUse::shared : CpuUse::unbound;
  } else if (std::ranges::count(team_, team_[worker.index]) > 1) {
    worker.use = CpuUse::shared;
  }
}

void Crew::work(int index, const Topology& topology) {
  Worker& worker = workers_[index];
  settle_in(worker, topology);
  const double start = ledger_.seconds();
  const double cpu_at_start = thread_cpu_seconds();
  for (;;) {
    if (index == 0) plan_batch();
    meet(worker);
    const Plan plan = plan_;
    if (plan.layout.instances == 0) break;
    arena_.reset(plan.thread_of[index], plan.setting, plan.layout);
    if (shares_any_cell(kernel_, plan.setting)) {
      meet(worker);
      arena_.share(plan.setting, plan.layout);
    }
    run_bursts(worker, plan);
    meet(worker);
    tally(worker, plan);
    meet(worker);
    if (index == 0) close_batch();
  }
  const double spent = ledger_.seconds() - start;
  worker.crowded = worker.use != CpuUse::shared && spent > shortest_run_to_judge_seconds &&
                   thread_cpu_seconds() - cpu_at_start < least_share_of_own_cpu * spent;
  done_ = true;
}

void Crew::plan_batch() {
  batch_start_ = ledger_.seconds();
  plan_.setting = director_.choose();
  if (std::ranges::any_of(workers_, [&](const Worker& worker) { return batches_ > 0 && worker.clock_lag > 0; }))
    facts_.clocks_disagree = plan_.setting.barrier_start = true;
  // Threads that take turns on a CPU would have to switch at every barrier.
  if (time_sliced_) plan_.setting.barrier_start = false;
  plan_.layout = lay_out(kernel_, plan_.setting);
  plan_.layout.instances = board_.abandoned ? 0 : ledger_.claim(std::min(plan_.layout.instances, largest_batch_));
  const auto end = plan_.thread_of.begin() + count_of(team_);
  std::iota(plan_.thread_of.begin(), end, 0);
  if (time_sliced_) std::shuffle(plan_.thread_of.begin(), end, Random(plan_.setting.shuffle));
}

void Crew::close_batch() {
  ++batches_;
  if (board_.abandoned) return;
  BatchReport total{.instances = plan_.layout.instances, .seconds = ledger_.seconds() - batch_start_};
  for (const Worker& worker : workers_) {
    total.forbidden += worker.report.forbidden;
    total.stuck += worker.report.stuck;
    total.overlapped += worker.report.overlapped;
    total.late = std::max(total.late, worker.report.late);
    total.burst_ns = std::max(total.burst_ns, worker.report.burst_ns);
    total.sightings.insert(total.sightings.end(), worker.report.sightings.begin(), worker.report.sightings.end());
  }
  // Every instance is counted, and counted once.
  std::uint64_t tallied = 0;
  for (const Sighting& sighting : total.sightings) tallied += sighting.count;
  FENCELINE_ASSERT(tallied == total.instances && total.forbidden + total.stuck <= tallied &&
                   total.overlapped <= tallied);
  director_.learn(total);
  ledger_.record(total);
  facts_.iterations += total.instances;
  facts_.forbidden += total.forbidden;
  facts_.overlapped += total.overlapped;
  if (plan_.setting.is_paused) {
    facts_.paused_iterations += total.instances;
    facts_.paused_forbidden += total.forbidden;
  }
  if (total.seconds < quick_batch_seconds)
    largest_batch_ = std::min(abi::max_instances, std::max(largest_batch_, plan_.layout.instances * batch_growth));
  if (total.seconds > slow_batch_seconds) largest_batch_ = std::max(1U, plan_.layout.instances / batch_shrinking);
}

// Nobody leaves a barrier before the last one has arrived. A clock that says otherwise is behind, and is set forward.
std::uint64_t Crew::agree_on_start(Worker& worker) {
  const std::uint64_t last_arrival = barrier_.meet(worker.index, worker.use, clock() + worker.clock_lag);
  finish_earlier_instructions();
  const std::uint64_t now = clock() + worker.clock_lag;
  if (now < last_arrival) worker.clock_lag += last_arrival - now;
  return last_arrival + static_cast<std::uint64_t>((time_sliced_ ? time_sliced_lead_seconds : lead_seconds) *
                                                   clock_facts_.ticks_per_second);
}

void Crew::meet_between_bursts(Worker& worker, unsigned next_instance) {
  if (kernel_.has_loops) worker.waiter.reach(next_instance);
  const int thread = worker.inside.load(std::memory_order_relaxed);
  worker.inside.store(-1, std::memory_order_relaxed);
  meet(worker);
  worker.inside.store(thread, std::memory_order_relaxed);
}

// True if the thread holds a store.
bool Crew::set_pauses(Worker& worker, const Setting& setting, int thread) const {
  bool holds = false;
  int own = 0;
  for (int point = 0; point < count_of(kernel_.pause_points); ++point) {
    if (kernel_.pause_points[point].thread != thread) continue;
    const Delay delay = setting.delays[point];
    worker.pauses.at[own++] = {static_cast<unsigned>(delay.ns * clock_facts_.steps_per_ns), delay.holds};
    holds |= delay.holds > 0;
  }
  return holds;
}

void Crew::run_bursts(Worker& worker, const Plan& plan) {
  const Setting& setting = plan.setting;
  const int thread = plan.thread_of[worker.index];
  const abi::ThreadBody body = (setting.is_paused ? kernel_.paused_threads : kernel_.threads)[thread];
  abi::Frame frame = arena_.frame_for(thread, plan.layout);
  frame.pauses = &worker.pauses;
  const bool holds = setting.is_paused && set_pauses(worker, setting, thread);
  if (kernel_.has_loops) worker.waiter.begin_batch(thread, worker.use, frame);
  const unsigned bursts = burst_count(setting, plan.layout);
  worker.times.assign(bursts, {});
  BurstTimes* const times = worker.times.data();
  const Schedule schedule(setting, bursts, thread, clock_facts_);
  const Pace pace = setting.paces[thread];
  const unsigned instances = plan.layout.instances;
  const unsigned size = setting.burst;
  unsigned char* const marks = kernel_.may_fault ? arena_.marks() : nullptr;

  std::uint64_t origin = agree_on_start(worker);
  const std::uint64_t lag = worker.clock_lag;
  std::uint64_t now = clock() + lag;
  worker.inside.store(thread, std::memory_order_relaxed);
  unsigned late = 0;
  for (unsigned burst = 0; burst < bursts; ++burst) {
    const unsigned first = schedule.place_of(burst) * size;
    const unsigned end = std::min(first + size, instances);
    if (setting.barrier_start) {
      meet_between_bursts(worker, first);
      origin = now = clock() + lag;
    }
    // Each thread writes the lines that another wrote last time.
    Clog& clog = clogs_[thread / 2 * 2 + (thread + burst) % 2];
    const std::uint64_t deadline = origin + schedule.ticks_until(burst);
    late += now > deadline ? size : 0;
    while (schedule.has_time_to_wait(now, deadline)) now = clock() + lag;
    const std::uint64_t start = now;
    delay_steps(schedule.steps_left(burst, now, deadline));
    for (int line = 0; line < pace.clog; ++line) {
      if (pace.cold_clog) flush_line(&clog[line]);
      clog[line].value.store(0, std::memory_order_relaxed);
    }
    if (pace.drag == 0 && !marks) {
      body(&frame, first, end);
    } else {
      run_one_by_one(body, frame, {first, end}, pace.drag, marks);
    }
    // A held store is part of its burst, and must not spill into the next.
    if (holds) finish_memory_accesses();
    now = clock() + lag;
    times[burst] = {start, now};
  }
  // No barrier of ours would wait for a streaming store.
  finish_memory_accesses();
  if (kernel_.has_loops) worker.waiter.reach(instances);
  worker.inside.store(-1, std::memory_order_relaxed);
  begin_report(worker, late);
}

void Crew::begin_report(Worker& worker, unsigned late) const {
  std::array<std::uint64_t, bursts_sampled> lengths{};
  for (std::size_t i = 0; i < lengths.size(); ++i) {
    const BurstTimes& times = worker.times[i * worker.times.size() / lengths.size()];
    lengths[i] = times.end - times.start;
  }
  std::ranges::sort(lengths);
  const double burst_ns = static_cast<double>(lengths[rank_of_usual_burst]) / clock_facts_.ticks_per_second * 1e9;
  worker.report.sightings.clear();
  worker.report = {.late = late,
                   .burst_ns = static_cast<int>(std::min<double>(burst_ns, longest_period_ns)),
                   .sightings = std::move(worker.report.sightings)};
}

void Crew::count_overlap(Worker& worker, const Plan& plan) const {
  // Threads on one CPU never run at once, even if one is paused in the middle of a burst.
  if (time_sliced_) return;
  const unsigned burst = plan.setting.burst;
  const Slice bursts = share_of(burst_count(plan.setting, plan.layout), worker.index, workers_.size());
  for (unsigned at = bursts.first; at < bursts.end; ++at) {
    BurstTimes common = worker.times[at];
    for (const Worker& other : workers_)
      common = {std::max(common.start, other.times[at].start), std::min(common.end, other.times[at].end)};
    // Equal readings prove nothing: one tick of a coarse clock can hold whole bursts, one after the other.
    if (common.start < common.end) worker.report.overlapped += std::min(burst, plan.layout.instances - at * burst);
  }
}

void Crew::tally(Worker& worker, const Plan& plan) {
  if (board_.abandoned && !kernel_.objects.observe) return;
  const Slice slice = share_of(plan.layout.instances, worker.index, workers_.size());
  arena_.observe(plan.layout, slice);
  const int parts = plan.setting.sweep > 0 ? stretches : 1;
  for (int stretch = 0; stretch < parts; ++stretch) {
    const Slice whole = share_of(plan.layout.instances, stretch, parts);
    const Slice mine{std::max(whole.first, slice.first), std::min(whole.end, slice.end)};
    if (mine.first < mine.end) worker.tally.count(arena_, mine, stretch, plan.setting.is_paused, worker.report);
  }
  count_overlap(worker, plan);
}

void Crew::add_to(EngineResult& result) const {
  RunFacts& facts = result.facts;
  facts.iterations += facts_.iterations;
  facts.forbidden += facts_.forbidden;
  facts.overlapped += facts_.overlapped;
  facts.paused_iterations += facts_.paused_iterations;
  facts.paused_forbidden += facts_.paused_forbidden;
  facts.under_inherited += director_.iterations_under_inherited();
  facts.time_sliced |= time_sliced_;
  facts.clocks_disagree |= facts_.clocks_disagree;
  for (const Worker& worker : workers_) {
    facts.pinned &= worker.pinned;
    facts.crowded |= worker.crowded;
    for (std::size_t mark = 0; mark < facts.marked.size(); ++mark) facts.marked[mark] += worker.tally.marked()[mark];
    for (const auto& [state, outcome] : worker.tally.histogram()) {
      OutcomeCount& total = result.histogram[state];
      total = {.count = total.count + outcome.count,
               .forbidden = outcome.forbidden,
               .paused = total.paused + outcome.paused};
    }
  }
  director_.add_fruitful(result.fruitful);
}

}  // namespace fenceline::hardware
