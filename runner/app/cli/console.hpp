// The terminal: output, messages, the progress line and Ctrl-C.
#pragma once

#include <atomic>

#include "experiment/selection/selection.hpp"
#include "report/terminal/style.hpp"

namespace fenceline::app {

// To stdout. Throws EnvironmentError if it cannot be written.
void print(std::string_view text);
void print_error(std::string_view message);
void print_warning(std::string_view message);

// Colour only on a terminal, and never with NO_COLOR.
report::Style stdout_style();
bool is_terminal(int descriptor);
// Of stdout's terminal.
int terminal_rows();

// One line on stderr that each call replaces, and that the next message or output clears. Only on a terminal.
void show_status(std::string_view line);

// From now on, Ctrl-C, SIGTERM and SIGHUP set this flag, which forked children share, and do not end the program.
const std::atomic<bool>& catch_interrupts();
// The status, unless one of those has come: then 128 plus its number.
int status_after_signals(int status);

// Prints warnings and errors as they come, and remembers whether there was an error.
struct ConsoleMessages : experiment::Messages {
  ConsoleMessages();
  ConsoleMessages(const ConsoleMessages&) = delete;
  ConsoleMessages& operator=(const ConsoleMessages&) = delete;
  ~ConsoleMessages() = default;

  bool had_error = false;
};

}  // namespace fenceline::app
