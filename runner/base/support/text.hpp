// Small string helpers.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace fenceline::inline base {

using Strings = std::vector<std::string>;

std::string lower_case(std::string_view text);
std::string upper_case(std::string_view text);
std::string capitalised(std::string_view text);
std::string_view trim(std::string_view text);
Strings split(std::string_view text, char separator);
Strings split_words(std::string_view text);
// Like split on '\n', but a final newline does not make an empty last line.
Strings split_lines(std::string_view text);
std::string join(const Strings& parts, std::string_view separator);
// "a", "a and b", "a, b and c".
std::string join_in_words(const Strings& parts, std::string_view conjunction = "and");
std::string replace_all(std::string text, std::string_view from, std::string_view to);
bool contains(std::string_view text, std::string_view part);

// Replaces control characters other than newline, so that users' text cannot steer a terminal.
std::string printable(std::string_view text);
// In a terminal's columns, of which East Asian characters and most emoji take two.
std::size_t display_width(std::string_view utf8);
// Breaks at spaces; every line gets the indent and a newline.
std::string wrap_text(std::string_view text, std::size_t width, std::string_view indent = "");

// "unknown WHAT 'WORD'; did you mean 'MEANT'?"
std::string did_you_mean(std::string_view what, std::string_view word, std::string_view meant);
// That, if the word is a slip for a valid one. Otherwise a guess would mislead, so it lists a few choices or none.
std::string unknown_word(std::string_view what, std::string_view word, const Strings& valid);

// Digits only, and nothing past 64 bits.
std::optional<std::uint64_t> parse_unsigned(std::string_view digits, int base = 10);

// "Counter::Counter()" for "_ZN7CounterC1Ev". Any other symbol stays as it is.
std::string demangled(const std::string& symbol);
std::string file_name_of(std::string_view path);
// Sixteen hex digits that identify a text. Not for use against an adversary.
std::string fingerprint(std::string_view text);

}  // namespace fenceline::inline base
