#include "base/machine/trap.hpp"

#include <csetjmp>
#include <csignal>
#include <cstdint>
#include <initializer_list>

namespace fenceline::inline base {
namespace {

thread_local sigjmp_buf* way_out = nullptr;

void on_trap(int signal, siginfo_t* info, void* /*context*/) {
  constexpr std::uintptr_t first_page = 4096;
  if (!way_out) {
    // Not the test's. The instruction traps again, and ends the process.
    std::signal(signal, SIG_DFL);
    return;
  }
  // x86 reports an address that is out of all range as 0, with a code of its own.
  const bool is_null = signal == SIGSEGV && (info->si_code == SEGV_MAPERR || info->si_code == SEGV_ACCERR) &&
                       reinterpret_cast<std::uintptr_t>(info->si_addr) < first_page;
  siglongjmp(*way_out, static_cast<int>(is_null ? Trap::null_address : Trap::other));
}

bool install_handlers() {
  struct sigaction action {};
  action.sa_sigaction = on_trap;
  action.sa_flags = SA_SIGINFO | SA_NODEFER;
  for (const int signal : {SIGSEGV, SIGBUS, SIGILL, SIGTRAP}) sigaction(signal, &action, nullptr);
  return true;
}

}  // namespace

Trap call_catching_traps(void (*function)(void*), void* argument) {
  [[maybe_unused]] static const bool installed = install_handlers();
  sigjmp_buf here;
  const int trap = sigsetjmp(here, 0);
  if (trap == 0) {
    way_out = &here;
    function(argument);
  }
  way_out = nullptr;
  return static_cast<Trap>(trap);
}

}  // namespace fenceline::inline base
