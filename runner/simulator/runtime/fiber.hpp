// Stacks for the simulated threads, which all run on one real thread.
//
// Each fiber borrows the identity of a real thread that sleeps for ever: switching to it also sets the thread pointer.
// So thread_local, errno, exceptions and pthread_self all work, and the C library knows that it has several threads.
#pragma once

#include <pthread.h>

#include <csetjmp>
#include <cstring>

#include "simulator/runtime/own_memory.hpp"

namespace fenceline::simulator {

struct Span {
  Address first = 0;
  std::size_t size = 0;

  bool holds(Address address) const { return address - first < size; }
};

// Memory, and what it held at first.
struct SavedSpan {
  explicit SavedSpan(Span where) : span(where), bytes(bytes_at(where.first), bytes_at(where.first + where.size)) {}
  void restore() const { std::memcpy(bytes_at(span.first), bytes.data(), span.size); }

  Span span;
  List<char> bytes;
};

struct Fiber {
  // Not ucontext_t, whose every switch makes a system call for the signal mask.
  std::jmp_buf birth{};
  std::jmp_buf context{};
  void (*start)() = nullptr;
  Address thread_pointer = 0;
  pthread_t handle{};
  Span stack;
  List<SavedSpan> thread_locals;
};

constexpr std::size_t most_threads = 128;

// Made on first use, and kept.
Fiber& fiber_for(std::size_t slot);
// The slot whose stack has this address, or at least most_threads.
std::size_t slot_of_stack(Address address);
// With fresh thread_local variables. The function must not return.
void prepare(Fiber& fiber, void (*start)());
Address thread_pointer();
void switch_fiber(Fiber& from, Fiber& to);

}  // namespace fenceline::simulator
