// From the command line to a command, and from what that throws to a message.
#pragma once

namespace fenceline::app {

// Gives the exit status.
int run_command_line(int argc, char** argv);

}  // namespace fenceline::app
