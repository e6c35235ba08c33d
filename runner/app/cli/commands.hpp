// The commands; each has a file of its own.
#pragma once

#include "app/cli/arguments.hpp"

namespace fenceline::app {

Command run_command();
Command list_command();
Command machine_command();
Command show_command();
Command check_command();
Command explain_command();
Command fix_command();
Command compare_command();
Command demo_command();
Command serve_command();

}  // namespace fenceline::app
