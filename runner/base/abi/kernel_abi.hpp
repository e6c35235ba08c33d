// What the engine hands to a generated thread. This text also opens every generated file, so it includes nothing:
// <atomic> alone would take longer to compile than all the rest.
#ifndef FENCELINE_KERNEL_ABI
#define FENCELINE_KERNEL_ABI

namespace fenceline::abi {

constexpr unsigned max_instances = 16384;
// Not a multiple of 4 KiB, so that columns do not alias each other.
constexpr unsigned column_gap = max_instances + 384;
// A result from 0 to 254 takes one byte; this byte says that the result is in the wide column.
constexpr unsigned char see_wide = 255;
// A loop calls Frame::wait once in this many rounds.
constexpr unsigned rounds_per_wait = 64;

// A pause point stands before an access. These are as many as a whole test may have.
constexpr int most_pause_points = 96;

// What a paused thread does at each of its points: it goes round a loop on a register for `steps`, and before a store
// it then flushes and writes its own held line `holds` times. Later stores queue behind those while loads go ahead.
// Neither orders anything or touches the test's locations, so neither can create an outcome.
struct alignas(128) PauseTable {
  char held_line[128];
  struct {
    unsigned steps;
    unsigned holds;
  } at[most_pause_points];
};

// Cell c of instance i is at memory + c * cell_gap + i * instance_gap.
struct Frame {
  char* memory;
  unsigned long cell_gap;
  unsigned long instance_gap;
  unsigned char* small;  // this thread's first column of results
  long long* wide;
  // Equal signatures mean that the thread is where it was, and has written nothing since. True: give the instance up.
  bool (*wait)(void* waiter, unsigned instance, unsigned long long signature);
  void* waiter;
  void* context;
  PauseTable* pauses;  // for a paused thread
};

using ThreadBody = void (*)(const Frame* frame, unsigned first, unsigned end);

}  // namespace fenceline::abi

#endif
