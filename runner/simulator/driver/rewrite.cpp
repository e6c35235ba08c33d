#include "simulator/driver/rewrite.hpp"

#include <fmt/format.h>

#include <array>
#include <optional>
#include <regex>
#include <set>

#include "base/support/lookup.hpp"
#include "base/support/text.hpp"

namespace fenceline::simulator {

namespace {

constexpr std::size_t nowhere = std::string_view::npos;

bool is_word_part(char c) { return std::isalnum(static_cast<unsigned char>(c)) != 0 || c == '_'; }

// Of the token that begins here. A line marker counts as one, and so does each other character.
std::size_t end_of_token(std::string_view text, std::size_t at) {
  const char first = text[at];
  if (first == '#') return std::min(text.find('\n', at), text.size());
  std::size_t end = at + 1;
  if (first == '"' || first == '\'') {
    while (end < text.size() && text[end] != first && text[end] != '\n') end += text[end] == '\\' ? 2 : 1;
    return std::min(end + 1, text.size());
  }
  if (!is_word_part(first)) return end;
  const bool is_number = first >= '0' && first <= '9';
  while (end < text.size() && (is_word_part(text[end]) || (is_number && text[end] == '\''))) ++end;
  const std::string_view word = text.substr(at, end - at);
  if (!text.substr(end).starts_with('"') || !has(std::array<std::string_view, 5>{"R", "LR", "uR", "UR", "u8R"}, word))
    return end;
  const std::string close = fmt::format("){}\"", text.substr(end + 1, text.find('(', end) - end - 1));
  const std::size_t found = text.find(close, end);
  return found == nowhere ? text.size() : found + close.size();
}

struct Brackets {
  std::size_t end = 0;
  std::string inside;   // with no spaces or line markers
  std::string strings;  // what the string literals before the first colon hold
};

// The pair that comes next, after any qualifiers.
std::optional<Brackets> brackets_at(std::string_view text, std::size_t at) {
  Brackets found;
  bool has_colon = false;
  for (int depth = 0; at < text.size(); at = found.end) {
    found.end = end_of_token(text, at);
    const std::string_view token = text.substr(at, found.end - at);
    if (token[0] == '#' || trim(token).empty()) continue;
    if (depth == 0 && token != "(" && !contains(token, "volatile") && !contains(token, "inline")) return std::nullopt;
    if (token == ")" && --depth == 0) return found;
    if (depth > 0) found.inside += token;
    depth += token == "(" ? 1 : 0;
    has_colon |= token == ":";
    if (token[0] == '"' && !has_colon) found.strings += token.substr(1, token.size() - 2);
  }
  return std::nullopt;
}

// A barrier that orders only stores has no equal in C, and so stays assembly.
std::optional<int> order_of_assembly(const std::string& instructions) {
  static const std::regex spacing(R"(\\[nt]|[\s;#])");
  static const std::regex full(
      R"(mfence|lock(add|or|sub)[bwlq]?\$(0x)?0,(-?\w*\(%+[er]sp\)|%0)|d[ms]b(sy|ish|osh)|fence((io)?rw,(io)?rw)?)");
  static const std::regex acquire("d[ms]b(ish|osh)?ld|fencer,rw");
  if (instructions.size() > 100) return std::nullopt;
  const std::string bare = lower_case(std::regex_replace(instructions, spacing, ""));
  if (std::regex_match(bare, full)) return __ATOMIC_SEQ_CST;
  if (std::regex_match(bare, acquire)) return __ATOMIC_ACQUIRE;
  return bare == "fencerw,w" ? std::optional(__ATOMIC_RELEASE) : std::nullopt;
}

// The macros are gone, so the order is a number.
std::string fence_call(int order) { return fmt::format("__atomic_thread_fence({})", order); }

constexpr std::string_view unchecked_mark = "patchable_function_entry(1)";

// For a word that has brackets after it.
std::string replacement_of(std::string_view word, const Brackets& brackets, bool is_clang) {
  if (word.ends_with("asm") || word == "__asm__") {
    const auto order = order_of_assembly(brackets.strings);
    return order ? fence_call(*order) : "";
  }
  if (word.ends_with("mfence")) return brackets.inside.empty() ? fence_call(__ATOMIC_SEQ_CST) : "";
  // 15 is sy, and 11 is ish.
  if (word.ends_with("dmb"))
    return has(Strings{"15", "11", "0xf", "0xb"}, lower_case(brackets.inside)) ? fence_call(__ATOMIC_SEQ_CST) : "";
  return !is_clang && contains(brackets.strings, "thread") ? std::string(unchecked_mark) : "";
}

// The line ends and line markers of a text that goes.
std::string lines_of(std::string_view gone) {
  std::string kept;
  for (std::size_t at = gone.find('\n'); at != nowhere; at = gone.find('\n', at + 1))
    kept += gone.substr(at, gone.substr(at).starts_with("\n#") ? end_of_token(gone, at + 1) - at : 1);
  return kept;
}

// None of these changes what libstdc++ promises. Without them a proof would try each of a wait's sixteen spins, meet an
// atomic of two sizes in shared_ptr, and tell states apart by what an inlined load has left in its caller's frame.
std::string with_provable_library(std::string source) {
  source = replace_all(std::move(source), "__atomic_spin_count = 16;", "__atomic_spin_count = 1;");
  source = replace_all(std::move(source), "(__lock_free && __double_word && __aligned)", "(false)");
  constexpr std::string_view forced = "__attribute__((__always_inline__))";
  for (std::size_t at = source.find(forced); at != nowhere; at = source.find(forced, at + 1)) {
    const std::string_view marker = std::string_view(source).substr(source.rfind("\n# ", at) + 1);
    if (contains(marker.substr(0, marker.find('\n')), "/bits/atomic_base.h\""))
      source.replace(at, forced.size(), forced.size(), ' ');
  }
  return source;
}

// libstdc++'s atomic<shared_ptr> gives its lock back with a relaxed decrement, and GCC 16's barrier finds its state
// with a relaxed load. Neither is a fault of the program's.
std::string with_sound_library(std::string source) {
  source = replace_all(std::move(source), "const __state = _M_state.load(memory_order_relaxed)",
                       "const __state = _M_state.load(memory_order_acquire)");
  source = replace_all(std::move(source), "_M_val.fetch_sub(1, memory_order_relaxed)",
                       "_M_val.fetch_sub(1, memory_order_release)");
  return replace_all(std::move(source), "_M_val.fetch_sub(1, __o)",
                     "_M_val.fetch_sub(1, __o == memory_order_seq_cst ? __o : memory_order_release)");
}

}  // namespace

std::string with_visible_ordering(std::string_view source, bool is_clang) {
  constexpr std::array<std::string_view, 8> heads{
      "asm",         "__asm",          "__asm__", "_mm_mfence", "__builtin_ia32_mfence", "__builtin_arm_dmb",
      "no_sanitize", "__no_sanitize__"};
  std::string result;
  for (std::size_t at = 0, end = 0; at < source.size(); at = end) {
    end = end_of_token(source, at);
    const std::string_view token = source.substr(at, end - at);
    const auto brackets = has(heads, token) ? brackets_at(source, end) : std::nullopt;
    if (const std::string other = brackets ? replacement_of(token, *brackets, is_clang) : ""; !other.empty()) {
      end = brackets->end;
      result += other + lines_of(source.substr(at, end - at));
    } else {
      result +=
          !is_clang && (token == "no_sanitize_thread" || token == "__no_sanitize_thread__") ? unchecked_mark : token;
    }
  }
  return with_provable_library(with_sound_library(std::move(result)));
}

bool has_unchecked_functions(std::string_view source) {
  if (contains(source, unchecked_mark) || contains(source, "no_sanitize_thread")) return true;
  for (std::size_t at = source.find("no_sanitize"); at != nowhere; at = source.find("no_sanitize", at + 1))
    if (const auto brackets = brackets_at(source, end_of_token(source, at));
        brackets && contains(brackets->strings, "thread"))
      return true;
  return false;
}

std::string with_unchecked_functions(std::string_view assembly) {
  if (!contains(assembly, "__patchable_function_entries")) return std::string(assembly);
  static const std::regex plain_hook(R"(__tsan_(unaligned_)?(read|write)\w+)");
  std::string result;
  bool is_unchecked = false;
  for (const std::string& line : split_lines(assembly)) {
    is_unchecked = contains(line, "__patchable_function_entries") || (is_unchecked && !trim(line).starts_with(".size"));
    result += (is_unchecked ? std::regex_replace(line, plain_hook, "fenceline_unchecked_access") : line) + "\n";
  }
  return result;
}

std::string with_all_updates_reported(std::string_view ir) {
  static const std::regex update(R"((.*= )atomicrmw (?:volatile )?(u?max|u?min|fadd|fsub) (\S+) (.*), )"
                                 R"((i8|i16|i32|i64|float|double) (\S+) (\w+), align \d+(.*))");
  const Strings orders{"monotonic", "", "acquire", "release", "acq_rel", "seq_cst"};
  std::string result;
  std::set<std::string> declarations;
  for (const std::string& line : split_lines(ir)) {
    std::smatch parts;
    if (!contains(line, " = atomicrmw ") || !std::regex_match(line, parts, update)) {
      result += line + "\n";
      continue;
    }
    const std::string function = fmt::format("{0} @fenceline_atomic_{1}_{0}", parts.str(5), parts.str(2));
    declarations.insert(fmt::format("declare {}({}, {}, i32)\n", function, parts.str(3), parts.str(5)));
    result +=
        fmt::format("{}call {}({} {}, {} {}, i32 {}){}\n", parts.str(1), function, parts.str(3), parts.str(4),
                    parts.str(5), parts.str(6), std::ranges::find(orders, parts.str(7)) - orders.begin(), parts.str(8));
  }
  return result + join({declarations.begin(), declarations.end()}, "");
}

}  // namespace fenceline::simulator
