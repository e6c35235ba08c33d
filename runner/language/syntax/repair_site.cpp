#include "language/syntax/repair_site.hpp"

#include <algorithm>
#include <tuple>

namespace fenceline::language {

SplicedText spliced(std::string_view text, Splices splices) {
  const auto key = [](const Splice& splice) {
    const bool replaces = splice.end > splice.begin;
    return std::tuple(splice.begin, replaces, replaces ? -splice.rank : splice.rank, std::string_view(splice.text));
  };
  std::sort(splices.begin(), splices.end(), [&](const Splice& a, const Splice& b) { return key(a) < key(b); });
  splices.erase(std::unique(splices.begin(), splices.end()), splices.end());

  SplicedText result{.old_lines = {0, 1}};
  int line = 1;
  std::size_t done = 0;
  const auto append = [&](std::string_view part, bool is_old) {
    result.text += part;
    for (const char c : part)
      if (c == '\n') result.old_lines.push_back(is_old ? ++line : line);
  };
  for (const Splice& splice : splices) {
    if (splice.begin < done) continue;
    append(text.substr(done, splice.begin - done), true);
    append(splice.text, false);
    line += static_cast<int>(std::count(text.begin() + splice.begin, text.begin() + splice.end, '\n'));
    done = splice.end;
  }
  append(text.substr(done), true);
  return result;
}

}  // namespace fenceline::language
