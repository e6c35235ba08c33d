// A line diff of two tests.
#include <algorithm>
#include <utility>

#include "report/terminal/style.hpp"

namespace fenceline::report {
namespace {

// Each line with ' ', '-' or '+' in front, by the longest common subsequence.
Strings marked_lines(const Strings& before, const Strings& after) {
  std::vector<std::vector<std::uint16_t>> common(before.size() + 1, std::vector<std::uint16_t>(after.size() + 1));
  for (std::size_t i = before.size(); i-- > 0;)
    for (std::size_t j = after.size(); j-- > 0;)
      common[i][j] = before[i] == after[j] ? common[i + 1][j + 1] + 1 : std::max(common[i + 1][j], common[i][j + 1]);
  Strings lines;
  for (std::size_t i = 0, j = 0; i < before.size() || j < after.size();) {
    if (i < before.size() && j < after.size() && before[i] == after[j]) {
      lines.push_back(" " + before[i++]);
      ++j;
    } else if (j == after.size() || (i < before.size() && common[i + 1][j] >= common[i][j + 1])) {
      lines.push_back("-" + before[i++]);
    } else {
      lines.push_back("+" + after[j++]);
    }
  }
  return lines;
}

Tone tone_of_mark(char mark) {
  if (mark == '+') return Tone::green;
  return mark == '-' ? Tone::red : Tone::plain;
}

}  // namespace

std::string diff_text(std::string_view before, std::string_view after, const Style& style) {
  const Strings lines = marked_lines(split_lines(before), split_lines(after));
  const auto changed = [&](std::size_t at) { return at < lines.size() && lines[at][0] != ' '; };
  std::string text;
  std::string heading;
  std::size_t next_unshown = 0;
  for (std::size_t at = 0; at < lines.size(); ++at) {
    if (lines[at].substr(1).starts_with('P') && lines[at].ends_with('{') && !changed(at)) {
      heading = lines[at].substr(0, lines[at].find('(')) + "{\n";
      next_unshown = at + 1;
      continue;
    }
    if (!changed(at) && !changed(at + 1) && !changed(at - 1)) continue;
    text += std::exchange(heading, "") + (at > next_unshown ? "   ...\n" : "");
    text += style.paint(lines[at], tone_of_mark(lines[at][0])) + "\n";
    next_unshown = at + 1;
  }
  return text;
}

}  // namespace fenceline::report
