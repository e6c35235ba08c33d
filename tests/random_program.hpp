// Small random programs for the property tests. Every access is atomic, so none has a data race.
#pragma once

#include <string>

namespace fenceline {

std::string random_c_program(unsigned seed);
std::string random_x86_program(unsigned seed);
std::string random_aarch64_program(unsigned seed);

}  // namespace fenceline
