#include "simulator/driver/struct_copies.hpp"

#include <fmt/format.h>

#include <array>
#include <optional>
#include <regex>
#include <set>

#include "base/support/text.hpp"

namespace fenceline::simulator {

namespace {

struct Copy {
  std::size_t line = 0;
  std::string memory;
  std::string hook;  // such as "read8"
};

// GCC's comment names the operands. It loads a scalar into one of its numbered values, such as _1, and reports that.
std::optional<Copy> copy_in(const std::string& line, std::size_t number) {
  static const std::regex move(
      R"(\tmov(q|l|w|b|z[bw]l|s[sd]|[au]ps|dq[au])\t(?:(\S*\(\S+\)), %\w+|%\w+, (\S*\(\S+\)))\s.*)");
  static const std::regex scalar(R"(.*, \S*_\d+)");
  if (!line.starts_with("\tmov") || !contains(line, "(") || contains(line, "(%rbp") || contains(line, "(%rsp") ||
      contains(line, "@") || contains(line, ".LC") || contains(line, "%fs:"))
    return std::nullopt;
  std::smatch parts;
  if (!std::regex_match(line, parts, move) || (parts[2].matched && std::regex_match(line, scalar))) return std::nullopt;
  constexpr std::array<std::pair<std::string_view, int>, 8> sizes{
      {{"b", 1}, {"zbl", 1}, {"w", 2}, {"zwl", 2}, {"l", 4}, {"ss", 4}, {"q", 8}, {"sd", 8}}};
  const auto* size = std::ranges::find(sizes, parts.str(1), &std::pair<std::string_view, int>::first);
  return Copy{number, parts[2].matched ? parts[2] : parts[3],
              fmt::format("{}{}", parts[2].matched ? "read" : "write", size == sizes.end() ? 16 : size->second)};
}

// Calls the hook in the midst of setting up a call, so it keeps every register but %rdi.
std::string keeper_for(const std::string& hook) {
  std::string saves;
  std::string restores;
  int offset = 0;
  for (const char* name : {"rax", "rcx", "rdx", "rsi", "r8", "r9", "r10", "r11", "xmm0", "xmm1", "xmm2", "xmm3", "xmm4",
                           "xmm5", "xmm6", "xmm7"}) {
    const char* move = name[0] == 'x' ? "movups" : "movq";
    saves += fmt::format("\t{} %{}, {}(%rsp)\n", move, name, offset);
    restores += fmt::format("\t{} {}(%rsp), %{}\n", move, offset, name);
    offset += 16;
  }
  return fmt::format(
      "\t.text\nfenceline_report_{0}:\n\t.cfi_startproc simple\n\t.cfi_def_cfa 7, 8\n\t.cfi_offset 16, -8\n\tpushq "
      "%rbp\n"
      "\tmovq %rsp, %rbp\n\t.cfi_def_cfa 6, 16\n\t.cfi_offset 6, -16\n\tpushfq\n\tsubq ${1}, %rsp\n\tandq $-16, "
      "%rsp\n{2}"
      "\tcall __tsan_{0}@PLT\n{3}\tleaq -8(%rbp), %rsp\n\tpopfq\n\tpopq %rbp\n\tret\n\t.cfi_endproc\n",
      hook, offset, saves, restores);
}

// Up to the comma or the bracket that ends an argument.
std::string operand_at(std::string_view text) {
  std::size_t end = 0;
  bool is_quoted = false;
  for (int depth = 0; end < text.size(); ++end) {
    is_quoted ^= text[end] == '"';
    if (is_quoted) continue;
    if (depth == 0 && (text[end] == ',' || text[end] == ')')) break;
    depth += text[end] == '(' ? 1 : 0;
    depth -= text[end] == ')' ? 1 : 0;
  }
  return std::string(text.substr(0, end));
}

}  // namespace

std::string with_struct_arguments_reported(std::string_view ir) {
  static const std::regex argument(R"(byval\((%"[^"]*"|[^)]*)\) align \d+ )");
  static const std::regex place(R"(, !dbg !\d+)");
  // Until version 15, a pointer had the type of what it points to.
  const bool is_typed = contains(ir, "@__tsan_func_entry(i8*");
  const char* bytes = is_typed ? "i8*" : "ptr";
  std::string result;
  int count = 0;
  const Strings lines = split_lines(ir);
  for (std::size_t i = 0; i < lines.size(); ++i) {
    const std::string& line = lines[i];
    if (line.starts_with("  ") && contains(line, " byval(")) {
      // An invoke goes on in the next line.
      const std::string whole = line + (contains(line, "invoke ") ? lines.at(i + 1) : "");
      std::smatch found;
      const std::string debug_place = std::regex_search(whole, found, place) ? found.str() : "";
      for (std::sregex_iterator match(line.begin(), line.end(), argument), end; match != end; ++match, ++count)
        result += fmt::format(
            "  %copied{0} = bitcast {1} {2} to {3}\n  call void @__tsan_read_range({3} %copied{0}, i64 ptrtoint ({1} "
            "getelementptr ({4}, {1} null, i32 1) to i64)){5}\n",
            count, is_typed ? match->str(1) + "*" : "ptr", operand_at(match->suffix().str()), bytes, match->str(1),
            debug_place);
    }
    result += line + "\n";
  }
  return count == 0 ? result : result + fmt::format("declare void @__tsan_read_range({}, i64)\n", bytes);
}

std::string with_struct_copies_reported(std::string_view assembly) {
  Strings lines = split_lines(assembly);
  std::set<std::string> hooks;
  const auto report = [&](const Copy& copy) {
    hooks.insert(copy.hook);
    lines[copy.line].insert(0, fmt::format("\tpushq %rdi\n\tleaq {}, %rdi\n\tcall\tfenceline_report_{}\n\tpopq %rdi\n",
                                           copy.memory, copy.hook));
  };
  // An argument is read just before a call, and a result is written just after one.
  std::vector<Copy> reads;
  bool follows_call = false;
  bool is_unchecked = false;
  for (std::size_t i = 0; i < lines.size(); ++i) {
    const std::string& line = lines[i];
    is_unchecked = contains(line, "__patchable_function_entries") || (is_unchecked && !line.starts_with("\t.size"));
    if (line.starts_with("\tcall") || line.starts_with("\tj") || line.starts_with("\tret")) {
      follows_call = line.starts_with("\tcall") && !contains(line, "__tsan_") && !is_unchecked;
      if (follows_call) std::ranges::for_each(reads, report);
      reads.clear();
    } else if (const auto copy = copy_in(line, i); copy && copy->hook.starts_with("read")) {
      reads.push_back(*copy);
    } else if (copy && follows_call) {
      report(*copy);
    }
  }
  for (const std::string& hook : hooks) lines.push_back(keeper_for(hook));
  return join(lines, "\n") + "\n";
}

}  // namespace fenceline::simulator
