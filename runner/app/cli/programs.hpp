// What check, explain and fix do when they are given C or C++ programs in place of tests.
#pragma once

#include "app/cli/shared_options.hpp"

namespace fenceline::app {

Options program_options();
// By the first operand.
HelpFor help_wanted(const Arguments& arguments);
// For check and explain, which run no test.
void refuse_program_options(const Arguments& arguments);
bool names_programs(const Arguments& arguments);

int check_programs(const Arguments& arguments, const Output& output);
int explain_program(const Arguments& arguments);
int repair_program(const Arguments& arguments, bool as_json);

}  // namespace fenceline::app
