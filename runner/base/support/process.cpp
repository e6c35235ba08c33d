#include "base/support/process.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <spawn.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstring>
#include <memory>
#include <thread>

#include "base/support/errors.hpp"
#include "base/support/files.hpp"
#include "base/support/interruption.hpp"

extern "C" char** environ;  // NOLINT(readability-redundant-declaration): macOS does not declare it

namespace fenceline::inline base {
namespace {

// A forked child tells the kind of its error by its exit code.
constexpr int first_status_of_kind = 10;

constexpr std::size_t longest_output = std::size_t{1} << 28;

struct Pipe {
  Descriptor reader;
  Descriptor writer;
};

Pipe open_pipe() {
  std::array<int, 2> ends{};
  if (pipe(ends.data()) != 0) throw EnvironmentError(fmt::format("cannot open a pipe: {}", std::strerror(errno)));
  return {Descriptor(ends[0]), Descriptor(ends[1])};
}

ProcessResult wait_for(pid_t child) {
  int status = 0;
  while (waitpid(child, &status, 0) < 0 && errno == EINTR) {
  }
  const int signal = WIFSIGNALED(status) ? WTERMSIG(status) : 0;
  return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + signal, signal};
}

ProcessResult collect(pid_t child, Pipe& channel) {
  channel.writer.close();
  std::string output;
  read_all(channel.reader.number(), output, longest_output, /*is_interruptible=*/false);
  channel.reader.close();
  ProcessResult result = wait_for(child);
  result.output = std::move(output);
  return result;
}

// It waits 10 ms, and leaves the child's status for wait_for.
bool ends_soon(pid_t child) {
  std::this_thread::sleep_for(std::chrono::milliseconds(10));
  siginfo_t ended{};
  return waitid(P_PID, static_cast<id_t>(child), &ended, WEXITED | WNOHANG | WNOWAIT) != 0 || ended.si_pid != 0;
}

// A compiler needs a moment to remove its files, and a user's program may ignore the request.
void stop(pid_t child) {
  kill(child, SIGTERM);
  for (int tries = 0; tries < 50; ++tries)
    if (ends_soon(child)) return;
  kill(child, SIGKILL);
}

enum class Input : std::uint8_t { none, ours };

pid_t spawn(const Strings& command, const Strings& variables, Input input, int output) {
  Strings words = command;
  std::vector<char*> arguments;
  for (std::string& word : words) arguments.push_back(word.data());
  arguments.push_back(nullptr);
  Strings added = variables;
  std::vector<char*> environment;
  for (std::string& variable : added) environment.push_back(variable.data());
  for (char** variable = environ; *variable; ++variable) environment.push_back(*variable);
  environment.push_back(nullptr);

  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  const std::unique_ptr<posix_spawn_file_actions_t, int (*)(posix_spawn_file_actions_t*)> owner(
      &actions, posix_spawn_file_actions_destroy);
  if (input == Input::none) posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO);
  posix_spawn_file_actions_adddup2(&actions, output, STDERR_FILENO);
  pid_t child = 0;
  if (const int error = posix_spawnp(&child, arguments[0], &actions, nullptr, arguments.data(), environment.data()))
    throw EnvironmentError(fmt::format("cannot start '{}': {}", command[0], std::strerror(error)));
  return child;
}

}  // namespace

ProcessResult run_process(const Strings& command, const Strings& variables) {
  Pipe channel = open_pipe();
  const pid_t child = spawn(command, variables, Input::none, channel.writer.number());
  channel.writer.close();
  std::string output;
  if (!read_all(channel.reader.number(), output, longest_output, /*is_interruptible=*/true)) stop(child);
  channel.reader.close();
  ProcessResult result = wait_for(child);
  result.output = std::move(output);
  return result;
}

int run_in_view(const Strings& command) {
  const pid_t child = spawn(command, {}, Input::ours, STDERR_FILENO);
  while (!ends_soon(child))
    if (is_interrupted()) stop(child);
  return wait_for(child).exit_code;
}

ProcessResult run_isolated(const std::function<std::string()>& work) {
  Pipe channel = open_pipe();
  std::fflush(nullptr);
  const pid_t child = fork();
  if (child < 0) throw EnvironmentError(fmt::format("cannot fork: {}", std::strerror(errno)));
  if (child > 0) {
    ProcessResult result = collect(child, channel);
    if (result.signal != 0 || result.exit_code == 0) return result;
    if (result.exit_code == status_of_own_bug) throw std::logic_error(result.output);
    throw_error(static_cast<Error::Kind>(result.exit_code - first_status_of_kind), result.output);
  }

  const rlimit no_core_file{0, 0};
  setrlimit(RLIMIT_CORE, &no_core_file);
  try {
    _exit(write_all(channel.writer.number(), work()) ? 0 : 2);
  } catch (const std::exception& error) {
    write_all(channel.writer.number(), error.what());
    const auto* known = dynamic_cast<const Error*>(&error);
    _exit(known ? first_status_of_kind + static_cast<int>(known->kind) : exit_status_of(error));
  }
}

}  // namespace fenceline::inline base
