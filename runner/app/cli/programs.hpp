// How check, explain and fix tell C or C++ programs from tests, and the options that they take for them.
#pragma once

#include "app/cli/shared_options.hpp"

namespace fenceline::app {

// The words that stand before any "--".
Strings operands(const Arguments& arguments);
Options program_options();
// By the first operand.
HelpFor help_wanted(const Arguments& arguments);
// For check and explain, which run no test.
void refuse_program_options(const Arguments& arguments);
bool names_programs(const Arguments& arguments);

// These are in app/simulate. A program without that room hands the command over; see app/parts.
int check_programs(const Arguments& arguments, const Output& output);
int explain_program(const Arguments& arguments);
int repair_program(const Arguments& arguments, bool as_json);

}  // namespace fenceline::app
