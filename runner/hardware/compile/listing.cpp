#include "hardware/compile/listing.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/abi/kernel_source.hpp"
#include "base/support/lookup.hpp"
#include "base/support/text.hpp"

namespace fenceline::hardware {
namespace {

constexpr std::string_view begin_mark = "# the test begins";
constexpr std::string_view end_mark = "# the test ends";

bool is_label(std::string_view line) { return line.ends_with(':'); }

// Empty for a directive or a comment.
std::string cleaned(std::string_view line) {
  if (contains(line, begin_mark.substr(2))) return std::string(begin_mark);
  if (contains(line, end_mark.substr(2))) return std::string(end_mark);
  // x86 writes "lock; add", so a semicolon begins a comment, as on Apple's AArch64, only after a space.
  for (const std::string_view comment : {"##", "# ", "//", " ;", "\t;"}) line = line.substr(0, line.find(comment));
  line = trim(line);
  if (line.starts_with('#') || line.starts_with(';') || (line.starts_with('.') && !is_label(line))) return "";
  return join(split_words(line), " ");
}

bool jumps_to(const std::string& line, std::string_view label) {
  label.remove_suffix(1);
  const std::string_view target = std::string_view(line).substr(line.find_last_of(" ,") + 1);
  return !is_label(line) && (target == label || (label.size() < 5 && target.substr(0, target.size() - 1) == label));
}

bool is_compiler_label(std::string_view word) {
  return word.starts_with("LBB") || (word.starts_with(".L") && !word.starts_with(".Ltmp"));
}

std::string between_edges(const Strings& function) {
  Strings lines;
  for (const std::string& line : function)
    if (!is_label(line) ||
        std::ranges::any_of(function, [&](const std::string& other) { return jumps_to(other, line); }))
      lines.push_back(line);
  const auto begin = std::find(lines.begin(), lines.end(), begin_mark);
  const auto end = std::find(begin, lines.end(), end_mark);
  const auto leaves_the_piece = [&](const std::string& line) {
    return std::ranges::any_of(split_words(line), is_compiler_label);
  };
  if (end != lines.end() && std::none_of(begin, end, leaves_the_piece)) lines = Strings(begin + 1, end);
  std::string text;
  for (const std::string& line : lines) text.append(is_label(line) ? "" : "  ").append(line).append("\n");
  return text;
}

bool is_spill(std::string_view line) {
  return (contains(line, "sp)") || contains(line, "[sp")) &&
         (line.starts_with("mov") || line.starts_with("ld") || line.starts_with("st"));
}

// Unoptimised code keeps its variables at a frame pointer. Otherwise that register is one like any other.
std::string frame_operand_in(const Strings& function) {
  for (const std::string& line : function) {
    const std::string bare = replace_all(line, " ", "");
    if (bare == "movq%rsp,%rbp") return "(%rbp)";
    if (bare == "movx29,sp" || bare.starts_with("addx29,sp")) return "[x29";
    if (bare.starts_with("addis0,sp")) return "(s0)";
  }
  return "";
}

struct Function {
  Strings lines;
  std::vector<int> origins;
};

// Follows the jumps of a function, and passes over fenceline's own instructions.
class TestCode {
 public:
  explicit TestCode(const Function& function)
      : lines_(function.lines), origins_(function.origins), frame_(frame_operand_in(lines_)) {}

  // Empty if no instruction is known to be the test's.
  std::string text() {
    const int first = next_of_test(static_cast<int>(std::ranges::find(lines_, begin_mark) - lines_.begin()) + 1);
    if (first == done) return "";
    const std::vector<int> shown = reachable_from(first);
    Strings texts;
    for (std::size_t i = 0; i < shown.size(); ++i)
      texts.push_back(text_of(shown[i], i + 1 < shown.size() ? shown[i + 1] : done));
    std::string text;
    for (std::size_t i = 0; i < shown.size(); ++i)
      text += (has(targets_, shown[i]) ? label_for(shown[i]) + ":\n" : "") + texts[i];
    return has(targets_, done) ? text + "done:\n" : text;
  }

 private:
  static constexpr int done = -1;

  bool is_tests(int at) const {
    return origins_[at] >= abi::first_test_line && !is_label(lines_[at]) && !lines_[at].starts_with('#') &&
           !only_jumps(at) && !is_spill(lines_[at]);
  }
  bool only_jumps(int at) const {
    return has(Strings{"jmp", "b", "j", "ret", "retq", "ud2"}, lines_[at].substr(0, lines_[at].find(' ')));
  }

  std::optional<int> target_of(int at) const {
    const auto label = std::ranges::find(lines_, lines_[at].substr(lines_[at].find_last_of(" ,") + 1) + ":");
    return label == lines_.end() ? std::nullopt : std::optional(static_cast<int>(label - lines_.begin()));
  }

  // Our loops may give up or go on, and going on is what the test does.
  int next_of_test(int from) const {
    std::vector<int> queue{from};
    for (std::size_t i = 0; i < queue.size(); ++i) {
      const int at = queue[i];
      if (at >= count_of(lines_) || lines_[at] == end_mark) continue;
      if (is_tests(at)) return at;
      if (const auto target = target_of(at)) add_once(queue, *target);
      if (!only_jumps(at)) add_once(queue, at + 1);
    }
    return done;
  }

  std::vector<int> reachable_from(int first) const {
    std::vector<int> found{first};
    for (std::size_t i = 0; i < found.size(); ++i)
      for (const int from : {found[i] + 1, target_of(found[i]).value_or(found[i] + 1)})
        if (const int next = next_of_test(from); next != done) add_once(found, next);
    std::ranges::sort(found, {}, [&](int at) { return std::pair(at < first, at); });
    return found;
  }

  std::string label_for(int at) {
    add_once(targets_, at);
    return at == done ? "done" : fmt::format("L{}", std::ranges::find(targets_, at) - targets_.begin() + 1);
  }

  std::string text_of(int at, int shown_next) {
    std::string text = lines_[at];
    if (const auto target = target_of(at))
      text.replace(text.find_last_of(" ,") + 1, std::string::npos, label_for(next_of_test(*target)));
    const bool is_in_frame = !frame_.empty() && contains(text, frame_);
    if (origins_[at] >= abi::first_access_line && !is_in_frame) text += fmt::format(" @{}", origins_[at]);
    const int next = next_of_test(at + 1);
    return next == shown_next ? fmt::format("  {}\n", text)
                              : fmt::format("  {}\n  (on to {})\n", text, label_for(next));
  }

  const Strings& lines_;
  const std::vector<int>& origins_;
  std::string frame_;
  std::vector<int> targets_;
};

}  // namespace

std::map<std::string, std::string> split_listing(std::string_view assembly) {
  std::map<std::string, Function> functions;
  Function* current = nullptr;
  int origin = 0;
  for (const std::string& raw : split_lines(assembly)) {
    if (trim(raw).starts_with(".loc")) {
      // Line 0 is Clang's word for code that several lines share.
      const Strings words = split_words(raw);
      if (const auto number = words.size() > 2 ? parse_unsigned(words[2]) : std::nullopt; number > 0U)
        origin = static_cast<int>(*number);
    }
    std::string line = cleaned(raw);
    const auto name = line.find("fenceline_");
    if (is_label(line) && name <= 1) {
      current = &functions[line.substr(name, line.find_first_of(".:", name) - name)];
    } else if ((is_label(line) && line.starts_with('_')) || contains(raw, "debug_info")) {
      current = nullptr;  // a helper of the prelude, or no code at all
    } else if (current && !line.empty()) {
      current->lines.push_back(std::move(line));
      current->origins.push_back(origin);
    }
  }
  std::map<std::string, std::string> listings;
  for (const auto& [symbol, function] : functions) {
    const std::string own = TestCode(function).text();
    listings[symbol] = own.empty() ? between_edges(function.lines) : own;
  }
  return listings;
}

}  // namespace fenceline::hardware
