#include "base/machine/parts.hpp"

#include <dlfcn.h>
#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>

#include "base/machine/folders.hpp"
#include "base/support/errors.hpp"
#include "base/support/files.hpp"
#include "base/support/process.hpp"

namespace fenceline::inline base {
namespace {

// False if a build was tried, and failed.
bool build(const Part& part) {
  const fs::path recipe = installed_file("how-to-build");
  Strings command = split_lines(read_if_there(recipe));
  if (std::error_code ignored; command.empty() || !fs::exists(command[0], ignored)) return true;
  // Two builds in one folder would damage each other.
  const Descriptor lock(open(recipe.c_str(), O_RDONLY | O_CLOEXEC));
  flock(lock.number(), LOCK_EX);
  command.emplace_back(part.name);
  return has_part(part) || run_in_view(command) == 0;
}

[[noreturn]] void throw_lacking(const Part& part, std::string_view reason) {
  throw EnvironmentError(
      fmt::format("this fenceline has no {}{}{}. {}", part.name, reason.empty() ? "" : ": ", reason, part.advice));
}

}  // namespace

bool has_part(const Part& part) { return !installed_file(part.file).empty(); }

fs::path require_part(const Part& part) {
  const bool has_built = has_part(part) || build(part);
  if (has_part(part)) return installed_file(part.file);
  const std::string reason = read_if_there(installed_file(fmt::format("{}.missing", part.name)));
  throw_lacking(part, reason.empty() && !has_built ? "it does not build, for the reason above" : reason);
}

const void* load_from_part(const Part& part, const char* symbol) {
  void* module = dlopen(require_part(part).c_str(), RTLD_NOW);
  const void* entry = module ? dlsym(module, symbol) : nullptr;
  if (!entry) throw_lacking(part, dlerror());
  return entry;
}

}  // namespace fenceline::inline base
