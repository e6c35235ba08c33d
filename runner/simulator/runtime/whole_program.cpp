// Takes over a whole program, from its constructors to its exit handlers, so that it can run again and again.
#include <fcntl.h>
#include <link.h>
#include <sys/prctl.h>
#include <unistd.h>

#include <cstdlib>
#include <iostream>

#include "base/support/files.hpp"
#include "base/support/lookup.hpp"
#include "simulator/protocol/protocol_json.hpp"
#include "simulator/runtime/heap.hpp"
#include "simulator/runtime/hook.hpp"
#include "simulator/runtime/search.hpp"

namespace fenceline::simulator {
namespace {

using Main = int (*)(int, char**, char**);

Main program_main = nullptr;
int argument_count = 0;
char** arguments = nullptr;
std::span<Main> constructors;
Span program_code;
const Request* request = nullptr;
bool is_whole_program = false;

// The first module is the program.
int survey_program(dl_phdr_info* module, std::size_t /*size*/, void* /*nothing*/) {
  Address first = 0;
  std::size_t size = 0;
  for (const auto& segment : std::span(module->dlpi_phdr, module->dlpi_phnum)) {
    if (segment.p_type == PT_LOAD && (segment.p_flags & PF_X) != 0)
      program_code = {module->dlpi_addr + segment.p_vaddr, segment.p_memsz};
    if (segment.p_type != PT_DYNAMIC) continue;
    for (auto* entry = reinterpret_cast<ElfW(Dyn)*>(bytes_at(module->dlpi_addr + segment.p_vaddr));
         entry->d_tag != DT_NULL; ++entry) {
      if (entry->d_tag == DT_INIT_ARRAY) first = module->dlpi_addr + entry->d_un.d_ptr;
      if (entry->d_tag == DT_INIT_ARRAYSZ) size = entry->d_un.d_val;
    }
  }
  constructors = {reinterpret_cast<Main*>(bytes_at(first)), size / sizeof(Main)};
  return 1;
}

void* live_once(void* /*nothing*/) {
  for (const Main construct : constructors) construct(argument_count, arguments, environ);
  exit(program_main(argument_count, arguments, environ));
}

int answer_request(int count, char** words, char** /*environment*/) {
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  // Before the snapshot, so that no execution pays for it.
  const std::ios_base::Init streams;
  use_arena();
  // On the heap, they are put back after a program has changed them.
  Strings texts(words, words + count);
  std::vector<char*> pointers;
  for (std::string& text : texts) pointers.push_back(text.data());
  pointers.push_back(nullptr);
  argument_count = count;
  arguments = pointers.data();

  const fs::path file = std::getenv(request_variable);
  const auto asked = record::from_json_value<Request>(record::parse_json(read_file(file)));
  request = &asked;
  const Descriptor nowhere(open("/dev/null", O_RDWR));
  dup2(nowhere.number(), STDIN_FILENO);
  if (!asked.explains) dup2(nowhere.number(), STDERR_FILENO);
  for (const std::string& library : asked.libraries) dlopen(library.c_str(), RTLD_NOW);
  dl_iterate_phdr(survey_program, nullptr);
  const Report report = search(asked, live_once, program_code);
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

// A library that came after the snapshot could not be wound back, so the driver starts again with it loaded.
HOOK void* dlopen(const char* name, int flags) noexcept {
  if (!simulated || !is_whole_program || !name) return REAL(dlopen)(name, flags);
  return enter([=](Execution& execution) {
    if (!has(request->libraries, name)) execution.end(std::nullopt, Cause::loads_library, name);
    return REAL(dlopen)(name, flags);
  });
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
  destroy_thread_locals();
  for (List<Cleanup>& handlers = simulated->exit_handlers; !handlers.empty();) {
    const Cleanup last = handlers.back();
    handlers.pop_back();
    last.function(last.argument);
  }
  // Detached threads run until the process is gone.
  enter([](Execution& execution) { execution.prepare_exit(); });
  std::cout.flush();
  std::fflush(nullptr);
  _exit(status);
}

// NOLINTEND(bugprone-reserved-identifier, readability-inconsistent-declaration-parameter-name)

}  // namespace fenceline::simulator
