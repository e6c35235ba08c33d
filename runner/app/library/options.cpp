#include "app/library/options.hpp"

#include <fmt/format.h>

#include "base/support/errors.hpp"
#include "base/support/lookup.hpp"
#include "base/support/text.hpp"

namespace fenceline::detail {
namespace {

constexpr std::size_t largest_alignment = 4096;

std::vector<Values> listed(const Options& options) {
  std::vector<Values> outcomes = options.forbidden_any;
  if (!options.forbidden.empty()) outcomes.insert(outcomes.begin(), options.forbidden);
  return outcomes;
}

}  // namespace

void check_options(const ErasedTest& test, const Options& options) {
  if (test.alignment > largest_alignment) throw OverLimit("fenceline: the state's alignment is over the limit of 4096");
  for (const Values& outcome : listed(options))
    if (outcome.size() != test.values)
      throw BadInput(
          fmt::format("fenceline: `forbidden` has {} values, but `observe` gives {}", outcome.size(), test.values));
  if (lower_case(options.placement) == "all") throw BadInput("fenceline: one call takes one placement, not \"all\"");
}

bool is_forbidden(const Options& options, const Values& outcome) {
  return outcome == options.forbidden || has(options.forbidden_any, outcome) ||
         (options.forbidden_if && options.forbidden_if(outcome));
}

std::string values_text(const Values& values) {
  Strings numbers;
  for (const long long value : values) numbers.push_back(std::to_string(value));
  return fmt::format("{{{}}}", join(numbers, ", "));
}

std::string forbidden_words(const Options& options) {
  Strings parts;
  for (const Values& outcome : listed(options)) parts.push_back(values_text(outcome));
  if (options.forbidden_if) parts.emplace_back("what the predicate accepts");
  return parts.empty() ? "nothing" : join_in_words(parts, "or");
}

Histogram histogram_for(const Options& options) {
  return {.forbidden = options.forbidden, .forbids_something = options.forbidden_if || !listed(options).empty()};
}

}  // namespace fenceline::detail
