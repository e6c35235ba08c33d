#include "codegen/listing.hpp"

#include <algorithm>

#include "support/lookup.hpp"
#include "support/text.hpp"

namespace fenceline {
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

std::string tidy(const Strings& function) {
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

}  // namespace

std::map<std::string, std::string> split_listing(std::string_view assembly) {
  std::map<std::string, Strings> functions;
  Strings* current = nullptr;
  for (const std::string& raw : split_lines(assembly)) {
    std::string line = cleaned(raw);
    const auto name = line.find("fenceline_");
    if (is_label(line) && name <= 1) {
      current = &functions[line.substr(name, line.find_first_of(".:", name) - name)];
    } else if (is_label(line) && line.starts_with('_')) {
      current = nullptr;  // a helper of the prelude
    } else if (current && !line.empty()) {
      current->push_back(std::move(line));
    }
  }
  std::map<std::string, std::string> listings;
  for (const auto& [symbol, lines] : functions) listings[symbol] = tidy(lines);
  return listings;
}

}  // namespace fenceline
