#include "app/cli/dispatch.hpp"

#include <fmt/format.h>

#include "app/cli/commands.hpp"
#include "app/cli/console.hpp"
#include "app/cli/programs.hpp"
#include "app/cli/shell_files.hpp"
#include "base/support/errors.hpp"
#include "base/support/interruption.hpp"
#include "base/support/lookup.hpp"
#include "configuration.hpp"

namespace fenceline::app {
namespace {

std::string overview(const std::vector<Command>& commands) {
  std::string text =
      "fenceline makes memory reordering visible.\n\nUsage: fenceline [COMMAND] [OPTIONS]\n\nCommands (the default is "
      "run):\n";
  for (const Command& command : commands) text += fmt::format("  {:<9}{}\n", command.name, headline_of(command));
  return text +
         "\nEach has its own --help. --version prints the version, and --generate man, bash or zsh\nprints the man "
         "page or "
         "a shell's completions.\n\nExample:\n  fenceline demo peterson\n";
}

int dispatch(Strings words) {
  const std::vector<Command> commands{run_command(),  demo_command(),   check_command(),   explain_command(),
                                      fix_command(),  show_command(),   compare_command(), serve_command(),
                                      list_command(), machine_command()};
  if (words.size() > 1 && words[0] == "help") words = {words[1], "--help"};
  const std::string first = words.empty() ? "" : words[0];
  if (first == "--help" || first == "-h" || first == "help" || first == "--version") {
    print(first == "--version" ? "fenceline " FENCELINE_VERSION "\n" : overview(commands));
    return 0;
  }
  if (first == "--generate") {
    print(shell_file(words.size() == 2 ? words[1] : "", commands));
    return 0;
  }
  const Command* command = &commands.front();
  if (!words.empty() && !first.starts_with('-')) {
    command = find_named(commands, first);
    Strings names;
    for (const Command& known : commands) names.push_back(known.name);
    if (!command)
      throw BadInput(unknown_word("command", first, names) + fmt::format(" To run a test: fenceline run {}", first));
    words.erase(words.begin());
  }
  const Arguments arguments = parse_arguments(*command, words);
  if (!arguments.has("help")) return command->run(arguments);
  print(help_text(*command, help_wanted(arguments)));
  return 0;
}

}  // namespace

int run_command_line(int argc, char** argv) {
  try {
    return status_after_signals(dispatch({argv + 1, argv + argc}));
  } catch (const std::exception& error) {
    // What fails after an interruption fails because of it.
    if (!is_interrupted() || dynamic_cast<const OwnBug*>(&error)) print_error(error.what());
    return status_after_signals(exit_status_of(error));
  }
}

}  // namespace fenceline::app
