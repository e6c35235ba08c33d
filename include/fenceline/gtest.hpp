// The GoogleTest assertion: EXPECT_TRUE(fenceline::never(histogram)).
#pragma once

#include <gtest/gtest.h>

#include <fenceline/fenceline.hpp>

namespace fenceline {

// Fails, with the whole histogram, if the outcome appeared or has the wrong number of values to ever appear.
inline testing::AssertionResult never(const Histogram& histogram, const Values& outcome) {
  if (histogram.counts.empty() || histogram.counts.begin()->first.size() != outcome.size())
    return testing::AssertionFailure() << "the outcome " << testing::PrintToString(outcome)
                                       << " does not have one number for each observed value\n"
                                       << histogram.text;
  if (histogram.count(outcome) == 0) return testing::AssertionSuccess() << histogram.text;
  return testing::AssertionFailure() << "the outcome " << testing::PrintToString(outcome) << " appeared "
                                     << histogram.count(outcome) << " times\n"
                                     << histogram.text;
}

// For the outcome that Options::forbidden named.
inline testing::AssertionResult never(const Histogram& histogram) { return never(histogram, histogram.forbidden); }

}  // namespace fenceline
