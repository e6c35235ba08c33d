#include "codegen/compiler.hpp"

#include <fmt/core.h>

#include <cstdlib>

#include "codegen/listing.hpp"
#include "configuration.hpp"
#include "support/lookup.hpp"
#include "support/process.hpp"

namespace fenceline {
namespace {

std::string first_error(const ProcessResult& result, const fs::path& folder) {
  const Strings lines = split_lines(replace_all(result.output, folder.string() + "/", ""));
  const std::string* error =
      find_first(lines, [](const std::string& line) { return contains(lower_case(line), "error"); });
  if (error) return *error;
  return lines.empty() ? fmt::format("it ended with status {}", result.exit_code) : lines[0];
}

}  // namespace

Strings kernel_flags(const Strings& user_flags) {
  Strings flags = split_words(FENCELINE_KERNEL_FLAGS);
  flags.insert(flags.end(), user_flags.begin(), user_flags.end());
  return flags;
}

Compiler find_compiler(const std::string& name, const Strings& user_flags) {
  const char* from_environment = std::getenv("CXX");
  const Strings candidates = !name.empty()                             ? Strings{name}
                             : from_environment && from_environment[0] ? Strings{from_environment}
                                                                       : Strings{"c++", "g++", "clang++"};
  for (const std::string& candidate : candidates) {
    try {
      const ProcessResult result = run_process({candidate, "--version"});
      if (result.exit_code == 0) return {candidate, kernel_flags(user_flags), printable(split(result.output, '\n')[0])};
    } catch (const std::runtime_error&) {
      continue;
    }
  }
  throw std::runtime_error(fmt::format(
      "this needs a C++ compiler, but {} did not start; install one (on Debian: apt install g++) or name it with --cxx",
      join_in_words(candidates)));
}

Bundle compile_bundle(const Compiler& compiler, const std::vector<ThreadSource>& threads, const fs::path& folder) {
  const fs::path source = folder / "kernels.cpp";
  Bundle bundle{folder / "kernels.so"};
  write_file(source, generate_file(threads));
  Strings command{compiler.program};
  command.insert(command.end(), compiler.flags.begin(), compiler.flags.end());
  command.insert(command.end(), {"-shared", "-save-temps=obj", source.string(), "-o", bundle.library.string()});
#ifndef __APPLE__
  // A kernel calls nothing, so it links faster this way, and loads into a static program too.
  command.emplace_back("-nostdlib");
#endif
  const ProcessResult result = run_process(command);
  if (result.exit_code != 0)
    throw CompileError(fmt::format("{} failed: {}", compiler.program, first_error(result, folder)));
  for (const fs::directory_entry& entry : fs::directory_iterator(folder))
    if (entry.path().extension() == ".s") bundle.listings.merge(split_listing(read_file(entry.path())));
  return bundle;
}

}  // namespace fenceline
