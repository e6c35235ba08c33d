// Runs a whole program, from its constructors to its exit handlers, again and again in one process. Between executions,
// the writable memory of the program and of its libraries is put back as it was, which is far quicker than a fork.
#include <fcntl.h>
#include <link.h>
#include <sys/auxv.h>
#include <sys/prctl.h>
#include <unistd.h>

#include <chrono>
#include <cstdlib>
#include <iostream>

#include "base/support/files.hpp"
#include "simulator/protocol/protocol_json.hpp"
#include "simulator/runtime/explore.hpp"
#include "simulator/runtime/heap.hpp"
#include "simulator/runtime/hook.hpp"
#include "simulator/runtime/locate.hpp"

namespace fenceline::simulator {
namespace {

using Main = int (*)(int, char**, char**);

Main program_main = nullptr;
int argument_count = 0;
char** arguments = nullptr;
bool is_whole_program = false;

// The state that each execution starts from. The runtime's own is not part of it.
struct Snapshot {
  List<SavedSpan> memory;
  Span heap;
  int first_free_descriptor = 0;
} snapshot;

int find_writable_memory(dl_phdr_info* module, std::size_t /*size*/, void* spans) {
  const std::span segments(module->dlpi_phdr, module->dlpi_phnum);
  Address constant_until = 0;
  for (const auto& segment : segments)
    if (segment.p_type == PT_GNU_RELRO) constant_until = module->dlpi_addr + segment.p_vaddr + segment.p_memsz;
  for (const auto& segment : segments) {
    const Address first = std::max(constant_until, module->dlpi_addr + segment.p_vaddr);
    const Address end = module->dlpi_addr + segment.p_vaddr + segment.p_memsz;
    if (segment.p_type != PT_LOAD || (segment.p_flags & PF_W) == 0 || first >= end) continue;
    if (const Span span{first, end - first}; !span.holds(address_of(&snapshot)))
      static_cast<List<Span>*>(spans)->push_back(span);
  }
  return 0;
}

void take_snapshot() {
  snapshot.first_free_descriptor = Descriptor(dup(STDIN_FILENO)).number();
  snapshot.heap = arena_in_use();
  snapshot.memory.emplace_back(snapshot.heap);
  // Saved only afterwards: during the walk, the loader's own memory says that its lock is taken.
  List<Span> spans;
  dl_iterate_phdr(find_writable_memory, &spans);
  for (const Span& span : spans) snapshot.memory.emplace_back(span);
}

void restore_snapshot() {
  for (const SavedSpan& saved : snapshot.memory) saved.restore();
  wind_arena_back(snapshot.heap);
  closefrom(snapshot.first_free_descriptor);
}

// The first module is the program.
int find_constructors(dl_phdr_info* module, std::size_t /*size*/, void* found) {
  Address first = 0;
  std::size_t size = 0;
  for (const auto& segment : std::span(module->dlpi_phdr, module->dlpi_phnum)) {
    if (segment.p_type != PT_DYNAMIC) continue;
    for (auto* entry = reinterpret_cast<ElfW(Dyn)*>(bytes_at(module->dlpi_addr + segment.p_vaddr));
         entry->d_tag != DT_NULL; ++entry) {
      if (entry->d_tag == DT_INIT_ARRAY) first = module->dlpi_addr + entry->d_un.d_ptr;
      if (entry->d_tag == DT_INIT_ARRAYSZ) size = entry->d_un.d_val;
    }
  }
  *static_cast<std::span<Main>*>(found) = {reinterpret_cast<Main*>(bytes_at(first)), size / sizeof(Main)};
  return 1;
}

void* live_once(void* constructors) {
  for (const Main construct : *static_cast<std::span<Main>*>(constructors))
    construct(argument_count, arguments, environ);
  exit(program_main(argument_count, arguments, environ));
}

double seconds_since(std::chrono::steady_clock::time_point start) {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

Report explore_program(const Request& request) {
  constexpr double least_seconds_for_one = 10;
  std::span<Main> constructors;
  dl_iterate_phdr(find_constructors, &constructors);
  // Addresses differ from one process to the next, so the driver's are counted from the program's headers.
  const Address base = getauxval(AT_PHDR);
  List<Strengthening> strengthenings(request.strengthenings.begin(), request.strengthenings.end());
  for (Strengthening& change : strengthenings) change.code += base;
  for (std::size_t slot = 0; slot < most_threads; ++slot) fiber_for(slot);
  Explorer explorer({live_once, &constructors, restore_snapshot}, std::max(least_seconds_for_one, request.seconds));
  take_snapshot();

  Report report;
  Plan plan{.strengthenings = strengthenings};
  Ending ending;
  const auto start = std::chrono::steady_clock::now();
  do {
    plan.seed = seed_of(request.seed, request.first + report.executions++);
    ending = explorer.run(plan);
    report.seconds = seconds_since(start);
    report.bad_exits += ending.status != 0;
  } while (!ending.failure && ending.cause == Cause::none && report.executions != request.executions &&
           (request.seconds == 0 || report.seconds < request.seconds));

  report.failure = ending.failure;
  if (!ending.failure) report.stop = ending.cause;
  if (report.stop == Cause::own_bug) report.bug.assign(ending.claim.begin(), ending.claim.end());
  if (!ending.failure || !request.explains) return report;
  // What the shrunk executions print is of no interest.
  dup2(STDIN_FILENO, STDERR_FILENO);
  Trace trace;
  const Ending traced = explorer.shrink_and_trace(plan, ending, trace).value_or(ending);
  locate(traced, trace, {}, report);
  for (Site& site : report.sites) site.code -= base;
  return report;
}

int answer_request(int count, char** words, char** /*environment*/) {
  argument_count = count;
  arguments = words;
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  // Before the snapshot, so that no execution pays for it.
  const std::ios_base::Init streams;
  use_arena();
  const fs::path file = std::getenv(request_variable);
  const auto request = record::from_json_value<Request>(record::parse_json(read_file(file)));
  const Descriptor nowhere(open("/dev/null", O_RDWR));
  for (const int stream : {STDIN_FILENO, STDOUT_FILENO}) dup2(nowhere.number(), stream);
  if (!request.explains) dup2(nowhere.number(), STDERR_FILENO);
  const Report report = explore_program(request);
  write_file(file, record::json_text(record::to_json_value(report), -1));
  _exit(0);
}

}  // namespace

// NOLINTBEGIN(bugprone-reserved-identifier, readability-inconsistent-declaration-parameter-name): glibc's names

HOOK int __libc_start_main(Main main, int count, char** words, Main construct, void (*finish)(),
                           void (*finish_loader)(), void* stack) {
  is_whole_program = std::getenv(request_variable) != nullptr;
  if (is_whole_program) {
    program_main = std::exchange(main, answer_request);
    // Given this, the C library leaves the constructors to us.
    construct = [](int, char**, char**) { return 0; };
  }
  return REAL(__libc_start_main)(main, count, words, construct, finish, finish_loader, stack);
}

HOOK int __cxa_atexit(void (*function)(void*), void* argument, void* module) noexcept {
  if (!simulated || !is_whole_program) return REAL(__cxa_atexit)(function, argument, module);
  simulated->exit_handlers.push_back({function, argument});
  return 0;
}

HOOK void _exit(int status) {
  if (simulated && is_whole_program) enter([=](Execution& execution) { execution.exit(status); });
  REAL(_exit)(status);
  __builtin_unreachable();
}

HOOK void _Exit(int status) noexcept { _exit(status); }
HOOK void quick_exit(int status) noexcept { _exit(status); }

HOOK void exit(int status) noexcept {
  if (!simulated || !is_whole_program) REAL(exit)(status);
  run_thread_cleanups();
  for (List<Cleanup>& handlers = simulated->exit_handlers; !handlers.empty();) {
    const Cleanup last = handlers.back();
    handlers.pop_back();
    last.function(last.argument);
  }
  // Detached threads run until the process is gone.
  enter([](Execution& execution) { execution.step(); });
  std::fflush(nullptr);
  _exit(status);
}

// NOLINTEND(bugprone-reserved-identifier, readability-inconsistent-declaration-parameter-name)

}  // namespace fenceline::simulator
