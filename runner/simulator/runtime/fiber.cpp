#include "simulator/runtime/fiber.hpp"

#include <link.h>
#include <semaphore.h>
#include <sys/auxv.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <ucontext.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <csignal>

#include "base/support/errors.hpp"

namespace fenceline::simulator {
namespace {

constexpr std::size_t stack_size = 8 << 20;
constexpr std::size_t guard_size = 1 << 16;
constexpr std::size_t stack_spacing = guard_size + stack_size;

char* all_stacks = nullptr;

#if defined(__x86_64__)
// From <asm/hwcap2.h> and <asm/prctl.h>. Linux before 5.9 does not let a program write the register itself.
const bool can_write_fs_base = (getauxval(AT_HWCAP2) & 2) != 0;
constexpr long arch_set_fs = 0x1002;

void set_thread_pointer(Address pointer) {
  if (can_write_fs_base) {
    asm volatile("wrfsbase %0" ::"r"(pointer) : "memory");
  } else {
    long call = SYS_arch_prctl;
    asm volatile("syscall" : "+a"(call) : "D"(arch_set_fs), "S"(pointer) : "rcx", "r11", "memory");
  }
}
#elif defined(__aarch64__)
void set_thread_pointer(Address pointer) { asm volatile("msr tpidr_el0, %0" ::"r"(pointer) : "memory"); }
#else
void set_thread_pointer(Address pointer) { asm volatile("mv tp, %0" ::"r"(pointer) : "memory"); }
#endif

// The C library's own are left alone: they hold its allocator's cache.
int save_thread_locals(dl_phdr_info* module, std::size_t /*size*/, void* fiber) {
  for (int i = 0; i < module->dlpi_phnum; ++i) {
    const Span span{address_of(module->dlpi_tls_data), module->dlpi_phdr[i].p_memsz};
    if (module->dlpi_phdr[i].p_type == PT_TLS && span.first != 0 && !span.holds(address_of(&errno)))
      static_cast<Fiber*>(fiber)->thread_locals.emplace_back(span);
  }
  return 0;
}

sem_t has_lent_itself;

void* lend_identity(void* fiber) {
  sigset_t all;
  sigfillset(&all);
  pthread_sigmask(SIG_SETMASK, &all, nullptr);
  static_cast<Fiber*>(fiber)->thread_pointer = thread_pointer();
  dl_iterate_phdr(save_thread_locals, fiber);
  // Bound now, so that this thread needs nothing of the loader's once the program's memory is being wound back.
  long (*const volatile call)(long, ...) = syscall;
  call(SYS_getpid);
  sem_post(&has_lent_itself);
  for (;;) call(SYS_ppoll, nullptr, 0, nullptr, nullptr, 0);
}

Fiber* newborn = nullptr;
ucontext_t midwife;

// The bottom frame of a fiber's stack. Every thread that the fiber runs begins by a jump back into it.
void await_threads() {
  Fiber* const volatile fiber = newborn;
  if (_setjmp(fiber->birth) == 0) setcontext(&midwife);
  fiber->start();
}

void give_birth(Fiber& fiber) {
  ucontext_t context{};
  getcontext(&context);
  context.uc_stack = {bytes_at(fiber.stack.first), 0, fiber.stack.size};
  makecontext(&context, await_threads, 0);
  newborn = &fiber;
  swapcontext(&midwife, &context);
}

}  // namespace

std::size_t slot_of_stack(Address address) { return (address - address_of(all_stacks)) / stack_spacing; }

Address thread_pointer() { return address_of(__builtin_thread_pointer()); }

Fiber& fiber_for(std::size_t slot) {
  static std::array<Fiber*, most_threads> fibers{};
  if (fibers[slot]) return *fibers[slot];
  auto* fiber = new (own_allocate(sizeof(Fiber))) Fiber;
  if (!all_stacks) all_stacks = reserve_pages(most_threads * stack_spacing);
  char* pages = all_stacks + slot * stack_spacing;
  mprotect(pages, guard_size, PROT_NONE);
  fiber->stack = {address_of(pages + guard_size), stack_size};
  give_birth(*fiber);
  sem_init(&has_lent_itself, 0, 0);
  if (pthread_create(&fiber->handle, nullptr, lend_identity, fiber) != 0)
    throw EnvironmentError("the simulation cannot start a thread");
  while (sem_wait(&has_lent_itself) != 0) {
  }
  return *(fibers[slot] = fiber);
}

void prepare(Fiber& fiber, void (*start)()) {
  for (const SavedSpan& saved : fiber.thread_locals) saved.restore();
  fiber.start = start;
  std::memcpy(fiber.context, fiber.birth, sizeof fiber.birth);
}

void switch_fiber(Fiber& from, Fiber& to) {
  if (_setjmp(from.context) != 0) return;
  set_thread_pointer(to.thread_pointer);
  _longjmp(to.context, 1);
}

}  // namespace fenceline::simulator
