#include "cli/console.hpp"

#include <fmt/format.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <cstring>

#include "support/files.hpp"

namespace fenceline {
namespace {

std::atomic<bool>* interrupt_flag = nullptr;

winsize size_of(int descriptor) {
  winsize size{};
  if (ioctl(descriptor, TIOCGWINSZ, &size) != 0 || size.ws_col == 0) size = {24, 100, 0, 0};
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

Style stdout_style() {
  const char* no_colour = std::getenv("NO_COLOR");
  return {understands_escapes(STDOUT_FILENO) && !(no_colour && no_colour[0]),
          std::clamp<std::size_t>(size_of(STDOUT_FILENO).ws_col, 60, 100)};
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
    throw std::runtime_error(fmt::format("cannot write the output: {}", std::strerror(errno)));
}

void print_error(std::string_view message) { print_message("", message); }

void print_warning(std::string_view message) { print_message("warning: ", message); }

const std::atomic<bool>& catch_interrupts() {
  if (interrupt_flag) return *interrupt_flag;
  // The handler may use the page until the process ends, so it is never unmapped.
  void* page = mmap(nullptr, sizeof *interrupt_flag, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  if (page == MAP_FAILED) throw std::bad_alloc();
  interrupt_flag = new (page) std::atomic<bool>(false);
  struct sigaction action {};
  action.sa_handler = [](int) { *interrupt_flag = true; };
  sigaction(SIGINT, &action, nullptr);
  return *interrupt_flag;
}

ConsoleMessages::ConsoleMessages() {
  warn = print_warning;
  error = [this](const std::string& message) {
    had_error = true;
    print_error(message);
  };
}

}  // namespace fenceline
