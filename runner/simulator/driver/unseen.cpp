#include "simulator/driver/unseen.hpp"

#include <array>

#include "base/support/lookup.hpp"

namespace fenceline::simulator {
namespace {

// What spin loops, timers and bit tricks use.
constexpr std::array harmless{"pause",  "rep",   "rep;",   "nop",  "rep;nop",    "yield",     "isb",  "rdtsc",
                              "rdtscp", "cpuid", "lfence", "mrs",  "prefetcht0", "prefetchw", "prfm", "bswap",
                              "bsr",    "bsf",   "bsrl",   "bsrq", "bsfl",       "bsfq",      "int3", "ud2"};
constexpr std::array barriers{"mfence", "lock", "dmb"};
constexpr std::array calls{"call", "callq", "jmp", "bl", "tail"};
constexpr std::array channels{"pipe",  "pipe2",       "socket",        "socketpair",       "eventfd",       "mq_open",
                              "flock", "swapcontext", "GOMP_parallel", "__kmpc_fork_call", "io_uring_setup"};
// libc++ has these atomics in its shared library: a part of the symbol, and what the user wrote.
constexpr std::array<std::pair<const char*, const char*>, 5> inside_libcxx{{{"__119__shared_weak_count", "shared_ptr"},
                                                                            {"__111__call_once", "call_once"},
                                                                            {"__117__assoc_sub_state", "future"},
                                                                            {"__libcpp_atomic_wait", "atomic::wait"},
                                                                            {"__arrive_barrier_algorithm", "barrier"}}};

bool is_among(const auto& names, const std::string& word) { return std::ranges::find(names, word) != names.end(); }

}  // namespace

std::vector<record::Unseen> unseen_in(std::string_view assembly) {
  using record::Unseen;
  std::vector<Unseen> unseen;
  bool is_inline = false;
  for (const std::string& line : split_lines(assembly)) {
    const Strings words = split_words(line);
    if (words.empty()) continue;
    const std::string& first = words[0];
    if (first == "#APP" || first == "//APP" || first == "#NO_APP" || first == "//NO_APP")
      is_inline = !contains(first, "NO_");
    if (first.starts_with('#') || first.starts_with("//") || first.ends_with(':') ||
        (first.starts_with('.') && first != ".byte"))
      continue;
    if (is_inline ? !is_among(harmless, first) : is_among(barriers, first))
      add_once(unseen, Unseen{Unseen::Kind::assembly, first});
    if (!is_among(calls, first) || words.size() < 2) continue;
    const std::string callee = split(words[1], '@')[0];
    if (is_among(channels, callee)) add_once(unseen, Unseen{Unseen::Kind::call, callee});
    for (const auto& [symbol, name] : inside_libcxx)
      if (contains(callee, symbol)) add_once(unseen, Unseen{Unseen::Kind::inside_libcxx, name});
  }
  return unseen;
}

}  // namespace fenceline::simulator
