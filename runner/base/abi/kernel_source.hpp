// What the emitter hands to the compiler.
#pragma once

#include <string>

namespace fenceline::abi {

// One thread as an extern "C" function of type ThreadBody. Equal threads get equal symbols, in any test.
struct ThreadSource {
  std::string symbol;
  std::string text;
  bool is_paused = false;  // then nobody reads its listing
};

// The #line numbers of the source say whose code it is. From the last one up, they also describe an access.
constexpr int harness_line = 1;
constexpr int first_test_line = 100'000;
constexpr int first_access_line = 1'000'000;

}  // namespace fenceline::abi
