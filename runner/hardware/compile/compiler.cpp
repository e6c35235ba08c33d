#include "hardware/compile/compiler.hpp"

#include <fmt/format.h>

#include <cstdlib>

#include "base/support/errors.hpp"
#include "base/support/lookup.hpp"
#include "base/support/process.hpp"
#include "configuration.hpp"
#include "hardware/compile/listing.hpp"

namespace fenceline::hardware {
namespace {

constexpr std::size_t most_lines_from_a_linker = 3;

// The line that gives the cause. After a failed link the compiler says only that the linker failed. The linker's own
// lines, which need not have the word "error", stand before that.
std::string first_error(const ProcessResult& result, const fs::path& folder) {
  Strings lines = split_lines(replace_all(result.output, folder.string() + "/", ""));
  const auto error = std::ranges::find_if(lines, [](const auto& line) { return contains(lower_case(line), "error"); });
  if (error == lines.end()) return lines.empty() ? fmt::format("it ended with status {}", result.exit_code) : lines[0];
  if (error == lines.begin() || !(contains(*error, "ld returned") || contains(*error, "linker command failed")))
    return *error;
  lines.erase(error, lines.end());
  std::erase_if(lines, [](const std::string& line) { return contains(line, "warning:"); });
  lines.resize(std::min(lines.size(), most_lines_from_a_linker));
  return join(split_words(join(lines, " ")), " ");
}

// Splits at spaces outside quotes, as make and CMake do with $CXX. A path that exists is one word, spaces and all.
Strings command_words(const std::string& text) {
  std::error_code ignored;
  if (fs::exists(text, ignored)) return {text};
  Strings words{""};
  char quote = 0;
  for (const char c : trim(text)) {
    if (c == quote) {
      quote = 0;
    } else if (quote == 0 && (c == '"' || c == '\'')) {
      quote = c;
    } else if (quote != 0 || (c != ' ' && c != '\t')) {
      words.back() += c;
    } else if (!words.back().empty()) {
      words.emplace_back();
    }
  }
  return words;
}

}  // namespace

ProcessResult run_compiler(const Compiler& compiler, const Strings& arguments) {
  Strings command = compiler.command;
  command.insert(command.end(), arguments.begin(), arguments.end());
  return run_process(command);
}

Strings kernel_flags(const Strings& user_flags) {
  Strings flags = split_words(FENCELINE_KERNEL_FLAGS);
  flags.insert(flags.end(), user_flags.begin(), user_flags.end());
  return flags;
}

Compiler find_compiler(const std::string& name, const Strings& user_flags) {
  Strings candidates{"c++", "g++", "clang++"};
  if (const char* chosen = std::getenv("CXX"); chosen && !trim(chosen).empty()) candidates = {chosen};
  if (!name.empty()) candidates = {name};
  for (const std::string& candidate : candidates) {
    try {
      Compiler compiler{command_words(candidate), kernel_flags(user_flags)};
      const ProcessResult result = run_compiler(compiler, {"--version"});
      compiler.version = printable(split(result.output, '\n')[0]);
      if (result.exit_code == 0) return compiler;
    } catch (const Error&) {
      continue;
    }
  }
  throw EnvironmentError(fmt::format(
      "this needs a C++ compiler, but {} did not start; install one (on Debian: apt install g++) or name it with --cxx",
      join_in_words(candidates)));
}

std::string kernel_file(std::string prelude, const std::vector<abi::ThreadSource>& threads) {
  for (const abi::ThreadSource& thread : threads) prelude += thread.text;
  return prelude;
}

std::string target_of(const Compiler& compiler) {
  Strings arguments = compiler.flags;
  arguments.emplace_back("-dumpmachine");
  const Strings lines = split_lines(run_compiler(compiler, arguments).output);
  return replace_all(lines.empty() ? "" : split(lines.back(), '-')[0], "arm64", "aarch64");
}

std::map<std::string, std::string> compile_listings(const Compiler& compiler, std::string_view text) {
  const ScratchFolder folder(fs::temp_directory_path());
  write_file(folder.path() / "kernels.cpp", text);
  Strings arguments = compiler.flags;
  arguments.insert(arguments.end(), {"-g1", "-S", (folder.path() / "kernels.cpp").string(), "-o",
                                     (folder.path() / "kernels.s").string()});
  if (const ProcessResult result = run_compiler(compiler, arguments); result.exit_code != 0)
    throw CompileError(fmt::format("{} failed: {}", join(compiler.command, " "), first_error(result, folder.path())));
  return split_listing(read_file(folder.path() / "kernels.s"));
}

Bundle compile_bundle(const Compiler& compiler, std::string_view text, const fs::path& folder) {
  const fs::path source = folder / "kernels.cpp";
  Bundle bundle{folder / "kernels.so"};
  write_file(source, text);
  const auto compile = [&](const std::string& mode, const fs::path& output) {
    Strings arguments = compiler.flags;
    // Line numbers for the listing. They change no instruction.
    arguments.emplace_back("-g1");
    for (const std::string& flag : split_words(mode)) arguments.push_back(flag);
    arguments.insert(arguments.end(), {source.string(), "-o", output.string()});
    return run_compiler(compiler, arguments);
  };
  // One call mostly gives both the library and its listing. But Clang cannot assemble what it saved if inline assembly
  // has turned an extension on, so then each gets a call of its own.
  if (compile(FENCELINE_KERNEL_LINK_FLAGS " -save-temps=obj", bundle.library).exit_code != 0) {
    const ProcessResult result = compile(FENCELINE_KERNEL_LINK_FLAGS, bundle.library);
    if (result.exit_code != 0)
      throw CompileError(fmt::format("{} failed: {}", join(compiler.command, " "), first_error(result, folder)));
    compile("-S", folder / "kernels.s");
  }
  for (const fs::directory_entry& entry : fs::directory_iterator(folder))
    if (entry.path().extension() == ".s") bundle.listings.merge(split_listing(read_file(entry.path())));
  return bundle;
}

}  // namespace fenceline::hardware
