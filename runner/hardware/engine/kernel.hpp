// A test as the engine sees it: code to call, memory to reset, and values to tally.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <memory>
#include <vector>

#include "base/abi/kernel_abi.hpp"
#include "base/machine/mechanisms.hpp"

namespace fenceline::hardware {

// As many as a test may have.
constexpr int max_threads = 16;

using RawState = std::vector<long long>;  // a value for each column

// Their bits fit a byte, and a table of all their combinations stays small.
constexpr int most_goals = 8;
using Goals = std::uint8_t;

// Why an instance has no final state.
enum Mark : std::uint8_t { unmarked, stuck_mark, null_mark, wild_mark };
using MarkCounts = std::array<std::uint64_t, wild_mark + 1>;

struct Cell {
  std::uint64_t initial = 0;
  std::uint32_t readers = 0;  // a bit for each thread; only a hint for the tuner
  std::uint32_t writers = 0;
  int width = 0;       // in bytes; 0: all of Kernel::cell_size
  int element = 0;     // it lies this many widths into the room of the cell that is as many places before it
  int points_to = -1;  // a cell, whose address in the same instance is added to the initial value
  long long name = 0;  // what stands for its address in the tally; 0 if no pointer leads here
};

// A thread's own columns stand together, in the order in which it fills them.
struct Column {
  int thread = -1;  // -1: the final value of a cell, or what `observe` gives
  int cell = 0;
  bool may_hold_address = false;
};

// For state that is a C++ object, not integers. Each takes `count` instances, `gap` bytes apart.
struct ObjectHooks {
  void (*construct)(void* context, char* first, std::size_t gap, unsigned count) = nullptr;
  // Fills the columns as a thread fills its own, and destroys the objects.
  void (*observe)(void* context, char* first, std::size_t gap, unsigned count, unsigned char* small,
                  long long* wide) = nullptr;
  void (*destroy)(void* context, char* first, std::size_t gap, unsigned count) = nullptr;
};

// A place before an access at which a paused thread can wait.
struct PausePoint {
  int thread = 0;
  bool can_hold = false;  // the access is a store
};

// What should bring one outcome about. Its times are in slots, whose length is the tuner's to choose.
struct Timetable {
  struct Stop {
    int pause = 0;
    int hold = 0;  // how much later than it would otherwise, the store should take effect
  };
  std::vector<Stop> stops;       // one for each pause point
  std::vector<int> first_users;  // for each cell, the thread whose access to it comes first, or -1
  bool is_wanted = false;        // it leads to the forbidden outcome
  bool is_borrowed = false;      // it did so for the unfenced twin
};

struct Kernel {
  std::vector<abi::ThreadBody> threads;
  std::vector<abi::ThreadBody> paused_threads;  // none, or one for each thread
  std::vector<PausePoint> pause_points;         // thread after thread
  std::vector<Timetable> timetables;
  // The timetable that aims at this state, or -1. Optional, and called from any thread.
  std::function<int(const RawState&)> timetable_for;
  std::size_t cell_size = 4;  // the room for each cell; an object is one cell of any size
  std::vector<Cell> cells;
  std::vector<Column> columns;
  Mechanisms mechanisms;  // no setting uses another; a run fills it in
  bool has_loops = false;
  bool may_fault = false;  // a thread may follow a bad pointer; that ends its part in the instance

  std::function<bool(const RawState&)> is_forbidden;  // called from any thread
  // A bit for each part of the forbidden outcome that this state has: how near it came. Optional, and called likewise.
  std::function<Goals(const RawState&)> goals_met;
  int goals = 0;
  ObjectHooks objects;
  std::shared_ptr<void> context;  // kept alive for as long as any thread runs

  bool has_marks() const { return has_loops || may_fault; }
};

}  // namespace fenceline::hardware
