#include "simulator/driver/proof_marks.hpp"

#include <fmt/format.h>

#include <array>
#include <map>
#include <regex>
#include <span>

#include "base/support/lookup.hpp"

namespace fenceline::simulator {

namespace {

using record::ProofGap;

struct Spelling {
  std::string_view zero;   // sets up a register of zeros
  std::string_view clear;  // 16 bytes, so far below the stack pointer
  std::string_view flag;
  std::size_t reach;         // of those stores
  std::string_view comment;  // begins one
};

// They use only registers that carry nothing into a call.
#if defined(__x86_64__)
constexpr Spelling spelling{"\txorps %xmm15, %xmm15\n", "\tmovups %xmm15, -{0}(%rsp)\n",
                            "\tmovq %rsp, fenceline_called_out(%rip)\n", 2048, "#"};
#elif defined(__aarch64__)
constexpr Spelling spelling{"", "\tstp xzr, xzr, [sp, #-{0}]\n",
                            "\tadrp x16, fenceline_called_out\n\tstr x16, [x16, #:lo12:fenceline_called_out]\n", 512,
                            "//"};
#else
constexpr Spelling spelling{"", "\tsd zero, -{0}(sp)\n\tsd zero, 8-{0}(sp)\n", "\tsd sp, fenceline_called_out, t1\n",
                            2048, "#"};
#endif

constexpr std::size_t frames_of_hook = 512;

constexpr std::array timers{"rdtsc", "rdtscp", "rdpid", "cpuid", "mrs", "rdtime", "rdcycle"};
constexpr std::array dice{"rdrand", "rdseed"};
// A release does not order these.
constexpr std::array streaming_stores{"movnt", "vmovnt", "maskmov"};

enum class Callee : std::uint8_t { own, operation, harmless, changing, unknown };

Callee kind_of_library_call(const std::string& name) {
  static const std::regex operation(
      "__tsan_atomic.*|__atomic_(load|store|exchange|compare_exchange)|fenceline_atomic_.*|syscall|"
      "pthread_(mutex|spin|rwlock)_[a-z]*lock|pthread_cond_([a-z]*wait|signal|broadcast)|pthread_once|call_once|"
      "sem_([a-z]*wait|post)|mtx_[a-z]*lock|cnd_([a-z]*wait|signal|broadcast)|"
      "_ZNSt(3__1)?18condition_variable(4wait|10notify|15__do_timed_wait).*|_ZNSt3__15mutex.*lockEv|"
      "_ZNSt28__atomic_futex_unsigned_base.*|_ZNSt8__detail.*(wait|notify).*");
  static const std::regex harmless(
      "__tsan_.*|fenceline_.*|__VERIFIER_assume|Annotate.*|mem(cpy|move|set|cmp)|strcpy|"
      "sched_yield|thrd_(yield|sleep|current)|(clock_)?nanosleep|u?sleep|pthread_(self|equal|getspecific)|gettid|"
      "__errno_location|__tls_get_addr|l*abs|__assert_fail|__stack_chk_(fail|guard)|_Unwind_Resume|_ZNSt6chrono.*"
      "3nowEv|"
      "_ZNSt3__111this_thread9sleep_for.*|_ZNSt3__16chrono.*3nowEv");
  // The runtime stands in for the clocks and the random numbers among these, and knows when they are called.
  static const std::regex changing(
      "_Z(NK?S[a-z]|S[a-z]|n|d|T|GV|NK?9__gnu_cxx).*|__cxa_.*|__gx?[xc]_personality_v0|_Unwind_.*|__dynamic_cast|"
      "__once_proxy|"
      "__[a-z]+[dstx][icf][0-9]?|__atomic_.*|__aarch64_.*|__ctype_.*|__isoc[0-9]+_(s|vs)?(scanf|strto.*)|"
      "pthread_(?!.*join_np|getcpuclockid).*|sem_(init|destroy)|(thrd|mtx|cnd|tss)_.*|"
      "(m|c|re|aligned_)alloc|(posix_)?memalign|free|m(un|re)?map(64)?|"
      "(str|wcs|w?mem)(?!tok$).*|b(zero|cmp|search)|qsort|ato[filq]+|(is|to)[a-z]+|rand_r|l*div|"
      "v?(|f|s|sn|d|as)printf|sscanf|f?puts|f?putc|putchar|perror|f?write|fflush|f?open(64)?|f?close|setv?buf|"
      "std(in|out|err)|__libc_single_threaded|__dso_handle|environ|opt(arg|ind)|getopt(_long)?|"
      "_?exit|_Exit|(at|quick_)exit|abort|_?(set|long)jmp|getenv|getpid|sysconf|get_nprocs|"
      "(a?(sin|cos|tan)h?|atan2|exp2?|log(2|10)?|pow|sqrt|cbrt|hypot|ceil|floor|l*round|trunc|f(abs|mod|min|max)|"
      "ldexp|frexp|nextafter)[fl]?|"
      "clock_gettime|gettimeofday|time|timespec_get|rand|srand|random|srandom|getrandom|getentropy");
  static const std::regex reads_files(".*(basic_filebuf|basic_i?fstream|filesystem).*");
  if (std::regex_match(name, operation)) return Callee::operation;
  if (std::regex_match(name, harmless)) return Callee::harmless;
  return std::regex_match(name, changing) && !std::regex_match(name, reads_files) ? Callee::changing : Callee::unknown;
}

std::string without_comment(std::string line) {
  line.resize(std::min(line.size(), line.find(spelling.comment)));
  return line.erase(line.find_last_not_of(" \t") + 1);
}

// The function that an instruction calls, or whose address it takes from the loader's table.
std::string callee_in(const Strings& words) {
  if (words.size() < 2) return "";
  const bool is_call = has(std::array<std::string_view, 5>{"call", "callq", "bl", "jmp", "tail"}, words[0]);
  for (const std::string& word : words) {
    if (const std::size_t at = word.find("@GOTPCREL"); at != std::string::npos)
      return word.substr(word[0] == '*' ? 1 : 0, at - (word[0] == '*' ? 1 : 0));
    if (word.starts_with(":got:")) return word.substr(5);
  }
  return is_call && words[1][0] != '.' && words[1][0] != '*' ? split(words[1], '@')[0] : "";
}

class Callees {
 public:
  explicit Callees(const Strings& units) {
    for (const std::string& unit : units)
      for (const std::string& line : split_lines(unit)) {
        if (line.empty() || contains(".#/", line.substr(0, 1)) || line.starts_with("\t.loc")) continue;
        if (line[0] != '\t') kinds_[line.substr(0, line.find(':'))] = Callee::own;
        // An alias, as one constructor is of another.
        for (const std::string_view start : {"\t.set\t", "\t.comm\t", "\t.weakref\t"})
          if (line.starts_with(start)) kinds_[split(line.substr(start.size()), ',')[0]] = Callee::own;
      }
  }

  Callee kind_of(const std::string& name) {
    if (name.empty()) return Callee::own;
    const auto known = kinds_.find(name);
    return known != kinds_.end() ? known->second : kinds_[name] = kind_of_library_call(name);
  }

 private:
  std::map<std::string, Callee> kinds_;
};

std::string clearing(std::size_t bytes) {
  std::string code(spelling.zero);
  for (std::size_t below = 16; below < std::min(bytes, spelling.reach) + 16; below += 16)
    code += fmt::format(fmt::runtime(spelling.clear), below);
  return code;
}

// A little more than the function that begins here takes.
std::size_t frame_size(std::span<const std::string> lines) {
  std::size_t size = 0;
  for (const std::string& commented : lines) {
    const std::string line = without_comment(commented);
    if (!line.starts_with('\t')) continue;
    if (line.starts_with("\t.")) {
      if (line.starts_with("\t.cfi_endproc")) break;
      continue;
    }
    if (line.starts_with("\tcall") || line.starts_with("\tbl")) break;
    if (line.starts_with("\tpush")) size += 8;
    const bool moves_stack =
        line.ends_with(", %rsp") || line.ends_with("]!") || contains(line, "sp, sp,") || contains(line, "sp,sp,");
    const std::size_t digits = line.find_first_of("0123456789", line.find_last_of("$#-"));
    if (moves_stack) size += digits == std::string::npos ? spelling.reach : std::stoul(line.substr(digits));
  }
  return size;
}

}  // namespace

std::optional<record::ProgramProof> proof_gap_in(const Strings& units) {
  Callees callees(units);
  for (const std::string& unit : units)
    for (const std::string& line : split_lines(unit)) {
      if (!line.starts_with('\t') || line.starts_with("\t.")) continue;
      const Strings words = split_words(without_comment(line));
      if (words.empty()) continue;
      const auto begins_word = [&](std::string_view name) { return words[0].starts_with(name); };
      // Thread-local variables are found with mrs too.
      if (std::ranges::any_of(timers, begins_word) && !contains(lower_case(line), "tpidr"))
        return record::ProgramProof{ProofGap::reads_clock};
      if (std::ranges::any_of(dice, begins_word)) return record::ProgramProof{ProofGap::randomness};
      if (std::ranges::any_of(streaming_stores, begins_word)) return record::ProgramProof{ProofGap::unseen_code};
      if (const std::string name = callee_in(words); callees.kind_of(name) == Callee::unknown)
        return record::ProgramProof{.gap = ProofGap::unknown_call, .detail = name};
    }
  return std::nullopt;
}

Strings with_proof_marks(const Strings& units) {
  Callees callees(units);
  const std::string for_hook = clearing(frames_of_hook);
  Strings marked;
  for (const std::string& unit : units) {
    std::string& text = marked.emplace_back("\t.comm fenceline_called_out,8,8\n");
    const Strings lines = split_lines(unit);
    for (std::size_t i = 0; i < lines.size(); ++i) {
      if (lines[i].starts_with("\tcall") || lines[i].starts_with("\tbl\t")) {
        const Callee callee = callees.kind_of(callee_in(split_words(without_comment(lines[i]))));
        if (callee == Callee::operation) text += for_hook;
        if (callee >= Callee::changing) text += spelling.flag;
      }
      text += lines[i] + "\n";
      if (lines[i] == "\t.cfi_startproc") text += clearing(frame_size(std::span(lines).subspan(i + 1)));
    }
  }
  return marked;
}

}  // namespace fenceline::simulator
