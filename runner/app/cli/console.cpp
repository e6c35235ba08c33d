#include "app/cli/console.hpp"

#include <fmt/format.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <cstring>

#include "base/support/errors.hpp"
#include "base/support/files.hpp"
#include "base/support/interruption.hpp"

namespace fenceline::app {
namespace {

struct Interruption {
  std::atomic<bool> happened{false};
  std::atomic<int> signal{0};
};
Interruption* interruption = nullptr;

void note_signal(int number) {
  if (int none = 0; !interruption->signal.compare_exchange_strong(none, number)) return;
  // Whatever read our output may have been stopped too.
  std::signal(SIGPIPE, SIG_IGN);
  interruption->happened = true;
}

winsize size_of(int descriptor) {
  winsize size{};
  if (ioctl(descriptor, TIOCGWINSZ, &size) != 0 || size.ws_col == 0) size = {24, 80, 0, 0};
  return size;
}

bool understands_escapes(int descriptor) {
  const char* terminal = std::getenv("TERM");
  return is_terminal(descriptor) && !(terminal && std::string_view(terminal) == "dumb");
}

void print_message(std::string_view kind, std::string_view message) {
  show_status("");
  write_all(STDERR_FILENO, fmt::format("fenceline: {}{}\n", kind, printable(message)));
}

}  // namespace

bool is_terminal(int descriptor) { return isatty(descriptor) == 1; }

int terminal_rows() { return size_of(STDOUT_FILENO).ws_row; }

report::Style stdout_style() {
  const char* no_colour = std::getenv("NO_COLOR");
  const char* columns = std::getenv("COLUMNS");
  const std::uint64_t width = parse_unsigned(columns ? columns : "").value_or(size_of(STDOUT_FILENO).ws_col);
  return {understands_escapes(STDOUT_FILENO) && !(no_colour && no_colour[0]), std::clamp<std::size_t>(width, 60, 100)};
}

// Spaces, not an escape code, clear the line, so that NO_COLOR output has no escapes at all.
void show_status(std::string_view line) {
  if (!understands_escapes(STDERR_FILENO)) return;
  const std::size_t width = size_of(STDERR_FILENO).ws_col - 1;
  write_all(STDERR_FILENO, fmt::format("\r{:<{}}\r", printable(line.substr(0, width)), width));
}

void print(std::string_view text) {
  show_status("");
  if (!write_all(STDOUT_FILENO, text))
    throw EnvironmentError(fmt::format("cannot write the output: {}", std::strerror(errno)));
}

void print_error(std::string_view message) { print_message("", message); }

void print_warning(std::string_view message) { print_message("warning: ", message); }

const std::atomic<bool>& catch_interrupts() {
  if (interruption) return interruption->happened;
  // The handler may use the page until the process ends, so it is never unmapped.
  void* page = mmap(nullptr, sizeof *interruption, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  if (page == MAP_FAILED) throw std::bad_alloc();
  interruption = new (page) Interruption;
  watch_for_interruption(interruption->happened);
  struct sigaction action {};
  action.sa_handler = note_signal;
  sigaction(SIGINT, &action, nullptr);
  sigaction(SIGTERM, &action, nullptr);
  // Under nohup, the run is meant to go on.
  struct sigaction on_hangup {};
  if (sigaction(SIGHUP, nullptr, &on_hangup) == 0 && on_hangup.sa_handler != SIG_IGN)
    sigaction(SIGHUP, &action, nullptr);
  // A limit on file size is then an error like a full disk.
  std::signal(SIGXFSZ, SIG_IGN);
  return interruption->happened;
}

int status_after_signals(int status) {
  return interruption && interruption->happened ? 128 + interruption->signal : status;
}

ConsoleMessages::ConsoleMessages() {
  warn = print_warning;
  error = [this](const std::string& message) {
    had_error = true;
    print_error(message);
  };
}

}  // namespace fenceline::app
