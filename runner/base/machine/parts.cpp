#include "base/machine/parts.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>

#include "base/machine/folders.hpp"
#include "base/support/errors.hpp"
#include "base/support/files.hpp"
#include "base/support/process.hpp"

namespace fenceline::inline base {
namespace {

fs::path program_of(const Part& part) { return installed_file(fmt::format("fenceline-{}", part.name)); }

// The build leaves this note where it found a library missing or unfit.
std::string why_missing(const Part& part) {
  return read_if_there(installed_file(fmt::format("{}.missing", part.name)));
}

void build_if_wanting(const Part& part) {
  const auto is_wanting = [&] { return program_of(part).empty() || !why_missing(part).empty(); };
  const fs::path recipe = installed_file("how-to-build");
  Strings command = split_lines(read_if_there(recipe));
  if (std::error_code ignored; !is_wanting() || command.empty() || !fs::exists(command[0], ignored)) return;
  // Two builds in one folder would damage each other.
  const Descriptor lock(open(recipe.c_str(), O_RDONLY | O_CLOEXEC));
  flock(lock.number(), LOCK_EX);
  command.emplace_back(part.name);
  if (is_wanting() && run_in_view(command) != 0)
    throw EnvironmentError(fmt::format("the {} does not build, for the reason above. {}", part.name, part.advice));
}

}  // namespace

void hand_over(const Part& part, const std::string& command, const Strings& words) {
  build_if_wanting(part);
  Strings line{program_of(part).string(), command};
  if (line[0].empty()) throw_lacking(part);
  line.insert(line.end(), words.begin(), words.end());
  std::vector<char*> pointers;
  for (std::string& word : line) pointers.push_back(word.data());
  pointers.push_back(nullptr);
  execv(pointers[0], pointers.data());
  throw EnvironmentError(fmt::format("cannot start '{}': {}", line[0], std::strerror(errno)));
}

void throw_lacking(const Part& part) {
  const std::string reason = why_missing(part);
  throw EnvironmentError(
      fmt::format("this fenceline has no {}{}{}. {}", part.name, reason.empty() ? "" : ": ", reason, part.advice));
}

}  // namespace fenceline::inline base
