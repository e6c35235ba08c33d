#include "simulator/runtime/snapshot.hpp"

#include <link.h>
#include <poll.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <span>

#include "base/support/files.hpp"
#include "simulator/runtime/heap.hpp"

namespace fenceline::simulator {

namespace {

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

// Closing them all takes a fifth of a short execution, and a new descriptor is always the lowest that is free.
void close_descriptors_of_program() {
  constexpr unsigned executions_between_sweeps = 64;
  static unsigned executions = 0;
  std::array<pollfd, 4> lowest{};
  int descriptor = snapshot.first_free_descriptor;
  for (pollfd& entry : lowest) entry.fd = descriptor++;
  poll(lowest.data(), lowest.size(), 0);
  const bool are_free = std::ranges::all_of(lowest, [](const pollfd& entry) { return entry.revents == POLLNVAL; });
  if (!are_free || ++executions % executions_between_sweeps == 0) closefrom(snapshot.first_free_descriptor);
}

}  // namespace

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
  close_descriptors_of_program();
}

}  // namespace fenceline::simulator
