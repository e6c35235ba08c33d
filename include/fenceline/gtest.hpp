// The GoogleTest assertions: EXPECT_TRUE(fenceline::never(histogram)).
#pragma once

#include <gtest/gtest.h>

#include <fenceline/fenceline.hpp>
#include <iostream>

namespace fenceline {

namespace detail {

// GoogleTest shows nothing of an assertion that holds, so a doubt about it is printed.
inline testing::AssertionResult no_failure(const Histogram& histogram) {
  if (!histogram.failure.empty()) return testing::AssertionFailure() << histogram.text;
  for (const std::string& caution : histogram.cautions) std::cerr << "[ WARNING  ] fenceline: " << caution << "\n";
  return testing::AssertionSuccess() << histogram.text;
}

inline testing::AssertionResult beyond_doubt(const Histogram& histogram, const testing::AssertionResult& result) {
  if (!result || histogram.cautions.empty()) return result;
  return testing::AssertionFailure() << "nothing forbidden appeared, but " << histogram.cautions.front() << "\n"
                                     << histogram.text;
}

}  // namespace detail

// Fails, with the whole histogram, if the outcome appeared or has the wrong number of values to ever appear; and on
// anything else that a simulation found.
inline testing::AssertionResult never(const Histogram& histogram, const Values& outcome) {
  if (histogram.failure.empty() &&
      (histogram.counts.empty() || histogram.counts.begin()->first.size() != outcome.size()))
    return testing::AssertionFailure() << "the outcome " << testing::PrintToString(outcome)
                                       << " does not have one number for each observed value\n"
                                       << histogram.text;
  if (histogram.count(outcome) == 0) return detail::no_failure(histogram);
  return testing::AssertionFailure() << "the outcome " << testing::PrintToString(outcome) << " appeared "
                                     << histogram.count(outcome) << " times\n"
                                     << histogram.text;
}

// For all that the options forbade.
inline testing::AssertionResult never(const Histogram& histogram) {
  if (!histogram.forbids_something || histogram.count(histogram.forbidden) > 0)
    return never(histogram, histogram.forbidden);
  if (histogram.forbidden_count == 0) return detail::no_failure(histogram);
  return testing::AssertionFailure() << "forbidden outcomes appeared " << histogram.forbidden_count << " times\n"
                                     << histogram.text;
}

// These also fail if the run could hardly have shown the outcome.
inline testing::AssertionResult never_strictly(const Histogram& histogram, const Values& outcome) {
  return detail::beyond_doubt(histogram, never(histogram, outcome));
}
inline testing::AssertionResult never_strictly(const Histogram& histogram) {
  return detail::beyond_doubt(histogram, never(histogram));
}

}  // namespace fenceline
