// What the library on hardware and the simulated one share.
#pragma once

#include <fenceline/fenceline.hpp>

namespace fenceline::detail {

// Throws BadInput if the options do not suit the test.
void check_options(const ErasedTest& test, const Options& options);
bool is_forbidden(const Options& options, const Values& outcome);
std::string values_text(const Values& values);
std::string forbidden_words(const Options& options);
// With no counts yet.
Histogram histogram_for(const Options& options);

}  // namespace fenceline::detail
