// Running other programs, and running our own code where a crash cannot hurt.
#pragma once

#include <functional>
#include <string>

#include "base/support/text.hpp"

namespace fenceline::inline base {

struct ProcessResult {
  int exit_code = 0;
  int signal = 0;  // not 0 if a signal ended it
  std::string output;
};

// Runs command[0] from PATH with no shell, and collects stdout and stderr together. Throws if it cannot start.
// `variables`, each NAME=VALUE, are added to the environment. An interruption ends the command.
ProcessResult run_process(const Strings& command, const Strings& variables = {});

// The same, but its output goes to our stderr as it comes, and it can ask the user. Gives its exit code.
int run_in_view(const Strings& command);

// Runs the work in a forked child. The output is what it returned; what it threw is thrown here.
ProcessResult run_isolated(const std::function<std::string()>& work);

}  // namespace fenceline::inline base
