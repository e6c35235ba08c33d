#include "model/exploration.hpp"

#include <fmt/core.h>

#include "support/numbers.hpp"

namespace fenceline {

bool WorkMeter::count_state(Exploration& result) {
  if (++result.states_visited > limits_.states) {
    result.limit = fmt::format("the limit of {} states", with_commas(limits_.states));
  } else if (result.states_visited % 256 == 0 &&
             std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count() > limits_.seconds) {
    result.limit = fmt::format("the time limit of {:g} s", limits_.seconds);
  }
  if (limits_.is_interrupted()) result.limit = "an interruption";
  return result.limit.empty();
}

}  // namespace fenceline
