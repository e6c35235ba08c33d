// Linked in place of app/simulate.
#include "app/cli/programs.hpp"
#include "base/machine/parts.hpp"

namespace fenceline::app {

int check_programs(const Arguments& arguments, const Output& /*output*/) {
  hand_over(simulator_part, "check", arguments.as_typed);
}

int explain_program(const Arguments& arguments) { hand_over(simulator_part, "explain", arguments.as_typed); }

int repair_program(const Arguments& arguments, bool /*as_json*/) {
  hand_over(simulator_part, "fix", arguments.as_typed);
}

}  // namespace fenceline::app
