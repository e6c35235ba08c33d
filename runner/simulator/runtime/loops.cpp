#include "simulator/runtime/loops.hpp"

#include "base/support/lookup.hpp"
#include "simulator/runtime/sources.hpp"

namespace fenceline::simulator {

namespace {

bool begins_loop(std::string_view line) {
  const std::string text = " " + std::string(trim(line)) + " ";
  return std::ranges::any_of(std::array{" for (", " for(", " while (", " while(", " do ", " do{"},
                             [&](const char* start) { return contains(text, start); }) &&
         !text.starts_with(" //");
}

// Innermost first.
void add_loops(Sources& sources, const SourceLine& where, std::vector<record::SourcePlace>& loops) {
  std::size_t depth = std::string::npos;
  for (int number = where.line; number > 0 && depth > 0; --number) {
    const std::string_view line = sources.line(where.file, number);
    const std::size_t indent = line.find_first_not_of(" \t{");
    if (indent >= depth || line[indent] == '#') continue;
    depth = indent;
    if (begins_loop(line)) add_once(loops, sources.place({where.file, number}));
  }
}

}  // namespace

std::vector<record::SourcePlace> loops_around(const Map<int, List<Frame>>& whereabouts) {
  if (whereabouts.empty()) return {};
  DebugInfo debug_info;
  Sources sources;
  std::vector<record::SourcePlace> loops;
  std::vector<record::SourcePlace> standing;
  for (const auto& [thread, frames] : whereabouts) {
    for (const Frame& frame : frames)
      for (const SourceLine& where : debug_info.lines_at(frame.code)) {
        if (is_system_code(where)) continue;
        if (standing.empty()) standing.push_back(sources.place(where));
        add_loops(sources, where, loops);
      }
    if (!loops.empty()) return {loops.rbegin(), loops.rend()};
  }
  return standing;
}

}  // namespace fenceline::simulator
