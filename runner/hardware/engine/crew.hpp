// The workers that run one copy of a test, batch after batch.
#pragma once

#include <deque>

#include "hardware/engine/barrier.hpp"
#include "hardware/engine/director.hpp"
#include "hardware/engine/ledger.hpp"
#include "hardware/engine/schedule.hpp"
#include "hardware/engine/waiter.hpp"

namespace fenceline::hardware {

// A batch goes: plan, reset, run, tally, with a barrier after each. Invariant: what one phase writes, other workers
// read only in a later one; worker 0 alone plans.
class Crew {
 public:
  Crew(const Kernel& kernel, Team team, Ledger& ledger, const ClockFacts& clock, const RunControl& control);

  // The life of one worker thread. Every worker must have taken its CPU before any begins to work.
  void take_cpu(int index, const Topology& topology);
  void work(int index, const Topology& topology);

  // These five are for any thread.
  std::uint64_t batches() const { return batches_; }
  bool is_done() const { return done_; }
  void hurry() { board_.hurry = true; }
  void cancel();
  std::vector<int> threads_inside() const;

  // Once all workers have returned.
  void add_to(EngineResult& result) const;

 private:
  struct BurstTimes {
    std::uint64_t start = 0;
    std::uint64_t end = 0;
  };

  struct alignas(line_pair_size) Worker {
    Worker(const Kernel& kernel, WaitBoard& board, int number) : index(number), tally(kernel), waiter(board) {}

    int index;
    CpuUse use = CpuUse::own;
    bool pinned = false;
    bool crowded = false;
    std::atomic<int> inside{-1};  // the thread whose code it is running
    std::uint64_t clock_lag = 0;  // how far this CPU's clock has proved to be behind another's
    Tally tally;
    Waiter waiter;
    std::vector<BurstTimes> times;
    abi::PauseTable pauses{};
    alignas(line_pair_size) BatchReport report;
  };

  struct Plan {
    Setting setting;
    Layout layout;                                      // with no instances, the end
    std::array<std::uint8_t, max_threads> thread_of{};  // for each worker
  };

  void meet(const Worker& worker) { barrier_.meet(worker.index, worker.use); }
  std::uint64_t clock() const { return read_clock() & clock_mask_; }
  void settle_in(Worker& worker, const Topology& topology);
  void plan_batch();
  void close_batch();
  std::uint64_t agree_on_start(Worker& worker);
  void meet_between_bursts(Worker& worker, unsigned next_instance);
  bool set_pauses(Worker& worker, const Setting& setting, int thread) const;
  void run_bursts(Worker& worker, const Plan& plan);
  void begin_report(Worker& worker, unsigned late) const;
  void tally(Worker& worker, const Plan& plan);
  void count_overlap(Worker& worker, const Plan& plan) const;

  const Kernel& kernel_;
  Team team_;
  bool time_sliced_ = false;
  std::uint64_t clock_mask_;
  ClockFacts clock_facts_;
  Ledger& ledger_;
  struct alignas(line_pair_size) Line {
    std::atomic<int> value;
  };
  using Clog = std::array<Line, longest_clog>;
  std::array<Clog, max_threads> clogs_{};
  Arena arena_;
  Barrier barrier_;
  WaitBoard board_;
  std::deque<Worker> workers_;
  alignas(line_pair_size) Plan plan_;

  alignas(line_pair_size) Director director_;
  RunFacts facts_;
  unsigned largest_batch_;
  double batch_start_ = 0;
  std::atomic<std::uint64_t> batches_{0};
  std::atomic<bool> done_{false};
};

}  // namespace fenceline::hardware
