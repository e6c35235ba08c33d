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
};

using ThreadBody = void (*)(const Frame* frame, unsigned first, unsigned end);

}  // namespace fenceline::abi

#endif
