#include "base/support/numbers.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <optional>

#include "base/support/errors.hpp"
#include "base/support/text.hpp"

namespace fenceline::inline base {
namespace {

// Commas must stand every three digits: "1,5M" may be a decimal comma, and is not guessed at.
std::optional<std::string> without_separators(std::string_view whole_part) {
  const Strings groups = split(whole_part, ',');
  for (std::size_t i = 0; i < groups.size(); ++i)
    if (groups.size() > 1 && (groups[i].empty() || (i == 0 ? groups[i].size() > 3 : groups[i].size() != 3)))
      return std::nullopt;
  return replace_all(join(groups, ""), "_", "");
}

// Works on the digits themselves, because a double would round counts above 2^53.
std::optional<std::uint64_t> exact_count(std::string text) {
  std::uint64_t exponent = 0;
  if (const auto suffix = text.empty() ? std::string::npos : std::string_view("kmgt").find(text.back());
      suffix != std::string::npos) {
    exponent = 3 * (suffix + 1);
    text.pop_back();
  } else if (const auto e = text.find('e'); e != std::string::npos) {
    exponent = std::min<std::uint64_t>(parse_unsigned(text.substr(e + (text[e + 1] == '+' ? 2 : 1))).value_or(99), 99);
    text.resize(e);
  }
  const auto point = std::min(text.find('.'), text.size());
  const auto whole = without_separators(text.substr(0, point));
  std::string fraction = text.substr(std::min(point + 1, text.size()));
  // "10.000" means ten thousand to many people.
  if (!whole || fraction.size() > exponent) return std::nullopt;
  fraction.resize(exponent, '0');
  return parse_unsigned(*whole + fraction);
}

}  // namespace

std::uint64_t parse_count(std::string_view text) {
  const std::uint64_t count = exact_count(lower_case(trim(text))).value_or(0);
  if (count == 0 || count > 1'000'000'000'000'000'000)
    throw BadInput(
        fmt::format("'{}' is not a number of iterations: give a whole number from 1 to 1e18, such as 10M", text));
  return count;
}

double parse_duration(std::string_view text) {
  const std::string spelled = lower_case(trim(text));
  char* end = nullptr;
  const double number = std::strtod(spelled.c_str(), &end);
  const std::string_view unit = trim(end);
  double scale = 0;
  if (unit == "us") scale = 1e-6;
  if (unit == "ms") scale = 1e-3;
  if (unit.empty() || unit == "s" || unit == "sec") scale = 1;
  if (unit == "m" || unit == "min") scale = 60;
  if (unit == "h") scale = 3600;
  const double seconds = number * scale;
  if (!(seconds > 0 && seconds <= 1e7))
    throw BadInput(fmt::format("'{}' is not a time: give one above zero, such as 500ms, 2s or 5min", text));
  return seconds;
}

std::string with_commas(std::uint64_t count) {
  std::string digits = std::to_string(count);
  for (auto at = digits.size(); at > 3; at -= 3) digits.insert(at - 3, 1, ',');
  return digits;
}

std::string abbreviated(double count) {
  if (count < 999.5) return fmt::format("{:.0f}", count);
  const char* suffix = "kMGTPE";
  for (count /= 1000; count >= 999.5 && suffix[1]; count /= 1000) ++suffix;
  return fmt::format("{:.{}f}{}", count, count < 9.95 ? 1 : 0, *suffix);
}

std::string percentage(std::uint64_t part, std::uint64_t whole) {
  if (part == 0 || whole == 0) return "0%";
  const double percent = 100.0 * static_cast<double>(part) / static_cast<double>(whole);
  if (percent >= 99.5 && part < whole) return ">99%";
  return fmt::format("{:.{}f}%", percent, percent >= 9.95 ? 0 : 1 - static_cast<int>(std::floor(std::log10(percent))));
}

std::string counted(std::uint64_t count, std::string_view noun) {
  return counted(count, noun, fmt::format("{}s", noun));
}

std::string counted(std::uint64_t count, std::string_view one, std::string_view several) {
  return fmt::format("{} {}", with_commas(count), count == 1 ? one : several);
}

}  // namespace fenceline::inline base
