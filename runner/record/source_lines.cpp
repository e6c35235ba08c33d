#include "record/source_lines.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace fenceline::record {

// Only the printer's own lines begin in the first column, since it indents every comment's later lines.
std::size_t start_of_code(const Strings& lines) {
  return std::ranges::find_if(lines, [](const std::string& line) { return line.starts_with('{'); }) - lines.begin();
}

std::vector<std::vector<CodeLine>> lines_of_threads(std::string_view source) {
  const Strings lines = split_lines(source);
  std::vector<std::vector<CodeLine>> threads;
  bool is_inside = false;
  for (std::size_t at = start_of_code(lines); at < lines.size(); ++at) {
    if (lines[at].starts_with(fmt::format("P{} (", threads.size()))) {
      threads.emplace_back();
      is_inside = true;
    } else if (lines[at] == "}") {
      is_inside = false;
    } else if (is_inside && !trim(lines[at]).empty()) {
      threads.back().push_back({static_cast<int>(at) + 1, lines[at].substr(2)});
    }
  }
  return threads;
}

std::string brief_code(std::string_view line) {
  std::string text(line.substr(0, line.find("//")));
  for (const char* needless : {"memory_order_", "_explicit", "atomic_thread_", "atomic_"})
    text = replace_all(text, needless, "");
  return text.substr(0, text.find_last_not_of(' ') + 1);
}

}  // namespace fenceline::record
