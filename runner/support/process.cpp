#include "support/process.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <spawn.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <memory>
#include <stdexcept>

#include "support/files.hpp"

extern "C" char** environ;  // NOLINT(readability-redundant-declaration): macOS does not declare it

namespace fenceline {
namespace {

struct Pipe {
  Descriptor reader;
  Descriptor writer;
};

Pipe open_pipe() {
  std::array<int, 2> ends{};
  if (pipe(ends.data()) != 0) throw std::runtime_error(fmt::format("cannot open a pipe: {}", std::strerror(errno)));
  return {Descriptor(ends[0]), Descriptor(ends[1])};
}

ProcessResult collect(pid_t child, Pipe& channel) {
  channel.writer.close();
  ProcessResult result;
  read_all(channel.reader.number(), result.output, std::size_t{1} << 28);
  channel.reader.close();
  int status = 0;
  while (waitpid(child, &status, 0) < 0 && errno == EINTR) {
  }
  result.signal = WIFSIGNALED(status) ? WTERMSIG(status) : 0;
  result.exit_code = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + result.signal;
  return result;
}

}  // namespace

ProcessResult run_process(const Strings& command, const Strings& variables) {
  Strings words = command;
  std::vector<char*> arguments;
  for (std::string& word : words) arguments.push_back(word.data());
  arguments.push_back(nullptr);
  Strings added = variables;
  std::vector<char*> environment;
  for (std::string& variable : added) environment.push_back(variable.data());
  for (char** variable = environ; *variable; ++variable) environment.push_back(*variable);
  environment.push_back(nullptr);

  Pipe channel = open_pipe();
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  const std::unique_ptr<posix_spawn_file_actions_t, int (*)(posix_spawn_file_actions_t*)> owner(
      &actions, posix_spawn_file_actions_destroy);
  posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  posix_spawn_file_actions_adddup2(&actions, channel.writer.number(), STDOUT_FILENO);
  posix_spawn_file_actions_adddup2(&actions, channel.writer.number(), STDERR_FILENO);
  pid_t child = 0;
  if (const int error = posix_spawnp(&child, arguments[0], &actions, nullptr, arguments.data(), environment.data()))
    throw std::runtime_error(fmt::format("cannot start '{}': {}", command[0], std::strerror(error)));
  return collect(child, channel);
}

ProcessResult run_isolated(const std::function<std::string()>& work) {
  Pipe channel = open_pipe();
  std::fflush(nullptr);
  const pid_t child = fork();
  if (child < 0) throw std::runtime_error(fmt::format("cannot fork: {}", std::strerror(errno)));
  if (child > 0) return collect(child, channel);

  const rlimit no_core_file{0, 0};
  setrlimit(RLIMIT_CORE, &no_core_file);
  try {
    _exit(write_all(channel.writer.number(), work()) ? 0 : 2);
  } catch (const std::exception& error) {
    write_all(channel.writer.number(), error.what());
    _exit(1);
  }
}

}  // namespace fenceline
