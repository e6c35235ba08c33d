#include "base/support/text.hpp"

#include <cxxabi.h>
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cstdlib>
#include <memory>

namespace fenceline::inline base {
namespace {

constexpr std::string_view blanks = " \t\r\n\f\v";

// Swapping two neighbours counts as one edit, since that is the commonest slip.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::vector<std::size_t>> cost(a.size() + 1, std::vector<std::size_t>(b.size() + 1));
  for (std::size_t i = 0; i <= a.size(); ++i) {
    for (std::size_t j = 0; j <= b.size(); ++j) {
      if (i == 0 || j == 0) {
        cost[i][j] = i + j;
        continue;
      }
      cost[i][j] = std::min({cost[i - 1][j] + 1, cost[i][j - 1] + 1, cost[i - 1][j - 1] + (a[i - 1] != b[j - 1])});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
        cost[i][j] = std::min(cost[i][j], cost[i - 2][j - 2] + 1);
    }
  }
  return cost[a.size()][b.size()];
}

}  // namespace

std::string lower_case(std::string_view text) {
  std::string result(text);
  for (char& c : result)
    if (c >= 'A' && c <= 'Z') c = static_cast<char>(c - 'A' + 'a');
  return result;
}

std::string upper_case(std::string_view text) {
  std::string result(text);
  for (char& c : result)
    if (c >= 'a' && c <= 'z') c = static_cast<char>(c - 'a' + 'A');
  return result;
}

std::string_view trim(std::string_view text) {
  const auto first = text.find_first_not_of(blanks);
  if (first == std::string_view::npos) return {};
  return text.substr(first, text.find_last_not_of(blanks) - first + 1);
}

Strings split(std::string_view text, char separator) {
  Strings parts;
  for (;;) {
    const auto end = text.find(separator);
    parts.emplace_back(text.substr(0, end));
    if (end == std::string_view::npos) return parts;
    text.remove_prefix(end + 1);
  }
}

Strings split_words(std::string_view text) {
  Strings words;
  for (text = trim(text); !text.empty(); text = trim(text.substr(words.back().size())))
    words.emplace_back(text.substr(0, text.find_first_of(blanks)));
  return words;
}

Strings split_lines(std::string_view text) {
  Strings lines = split(text, '\n');
  if (lines.back().empty()) lines.pop_back();
  return lines;
}

std::string join(const Strings& parts, std::string_view separator) {
  std::string result;
  for (std::size_t i = 0; i < parts.size(); ++i) result.append(i ? separator : "").append(parts[i]);
  return result;
}

std::string join_in_words(const Strings& parts, std::string_view conjunction) {
  if (parts.size() < 2) return join(parts, "");
  return fmt::format("{} {} {}", join({parts.begin(), parts.end() - 1}, ", "), conjunction, parts.back());
}

std::string replace_all(std::string text, std::string_view from, std::string_view to) {
  if (!contains(text, from)) return text;
  std::string result;
  std::size_t done = 0;
  for (auto at = text.find(from); at != std::string::npos; at = text.find(from, done)) {
    result.append(text, done, at - done).append(to);
    done = at + from.size();
  }
  return result.append(text, done);
}

bool contains(std::string_view text, std::string_view part) { return text.find(part) != std::string_view::npos; }

std::string printable(std::string_view text) {
  std::string result(text);
  for (char& c : result) {
    if (c == '\t') c = ' ';
    if ((static_cast<unsigned char>(c) < ' ' && c != '\n') || c == '\x7f') c = '?';
  }
  // In UTF-8: the controls U+0080 to U+009F, and what breaks a line or turns the direction of writing.
  constexpr std::array<std::array<std::string_view, 2>, 5> controls{{{"\xC2\x80", "\xC2\x9F"},
                                                                     {"\xD8\x9C", "\xD8\x9C"},
                                                                     {"\xE2\x80\x8E", "\xE2\x80\x8F"},
                                                                     {"\xE2\x80\xA8", "\xE2\x80\xAE"},
                                                                     {"\xE2\x81\xA6", "\xE2\x81\xA9"}}};
  for (std::size_t at = 0; at < result.size(); ++at) {
    if ((result[at] & 0x80) == 0) continue;
    for (const auto& [first, last] : controls)
      if (const std::string_view here = std::string_view(result).substr(at, first.size());
          here >= first && here <= last)
        result.replace(at, here.size(), "?");
  }
  return result;
}

std::size_t display_width(std::string_view utf8) {
  if (std::ranges::all_of(utf8, [](char c) { return (c & 0x80) == 0; })) return utf8.size();
  // fmt tells a width only by the padding that it adds. No character is wider than it has bytes.
  const std::size_t padding = fmt::format("{:<{}}", utf8, utf8.size()).size() - utf8.size();
  return utf8.size() - padding;
}

std::string wrap_text(std::string_view text, std::size_t width, std::string_view indent) {
  std::string result;
  std::string line;
  for (const std::string& word : split_words(text)) {
    if (!line.empty() && indent.size() + display_width(line) + 1 + display_width(word) > width) {
      result.append(indent).append(line).append("\n");
      line.clear();
    }
    line.append(line.empty() ? "" : " ").append(word);
  }
  if (!line.empty()) result.append(indent).append(line).append("\n");
  return result;
}

std::string did_you_mean(std::string_view what, std::string_view word, std::string_view meant) {
  return fmt::format("unknown {} '{}'; did you mean '{}'?", what, word, meant);
}

std::string unknown_word(std::string_view what, std::string_view word, const Strings& valid) {
  const std::string wanted = lower_case(word.substr(0, 100));
  const auto distance = [&](const std::string& candidate) {
    const std::string known = lower_case(candidate);
    return wanted.size() > 2 && known.starts_with(wanted) ? 2 : 2 * edit_distance(wanted, known) - (wanted != known);
  };
  const auto nearest = std::min_element(valid.begin(), valid.end(),
                                        [&](const auto& a, const auto& b) { return distance(a) < distance(b); });
  constexpr std::size_t most_choices_listed = 12;
  constexpr std::size_t letters_for_each_slip = 3;
  const std::size_t slips = std::max<std::size_t>(1, wanted.size() / letters_for_each_slip);
  if (nearest != valid.end() && static_cast<std::size_t>(distance(*nearest)) <= 2 * slips)
    return did_you_mean(what, word, *nearest);
  if (valid.empty() || valid.size() > most_choices_listed) return fmt::format("unknown {} '{}'", what, word);
  return fmt::format("unknown {} '{}'; the choices are {}", what, word, join_in_words(valid));
}

std::optional<std::uint64_t> parse_unsigned(std::string_view digits, int base) {
  std::uint64_t value = 0;
  const char* end = digits.data() + digits.size();
  const auto [stop, error] = std::from_chars(digits.data(), end, value, base);
  if (error != std::errc{} || stop != end) return std::nullopt;
  return value;
}

std::string fingerprint(std::string_view text) {
  std::uint64_t hash = 0xcbf29ce484222325;  // FNV-1a
  for (const char c : text) hash = (hash ^ static_cast<unsigned char>(c)) * 0x100000001b3;
  return fmt::format("{:016x}", hash);
}

std::string demangled(const std::string& symbol) {
  const std::unique_ptr<char, void (*)(void*)> spelled(
      symbol.starts_with("_Z") ? __cxxabiv1::__cxa_demangle(symbol.c_str(), nullptr, nullptr, nullptr) : nullptr,
      std::free);
  return spelled ? spelled.get() : symbol;
}

std::string file_name_of(std::string_view path) { return std::string(path.substr(path.rfind('/') + 1)); }

std::string capitalised(std::string_view text) {
  return text.empty() ? "" : upper_case(text.substr(0, 1)).append(text.substr(1));
}

}  // namespace fenceline::inline base
