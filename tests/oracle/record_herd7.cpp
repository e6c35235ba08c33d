// Writes seeded tests with herd7's answers beside them, a file for each dialect. herd7 must be on PATH.
//   record_herd7 TESTS_FOR_EACH_DIALECT FOLDER LINUX_MEMORY_MODEL_FOLDER
#include <fmt/format.h>

#include <algorithm>

#include "base/support/errors.hpp"
#include "base/support/files.hpp"
#include "base/support/process.hpp"
#include "oracle/generator.hpp"

namespace fenceline {
namespace {

struct Question {
  std::string_view dialect;
  std::string_view model;
  std::string_view options;
};

// Without -optace, herd7 lets an exchange lose its own write. Its sc.cat does not make AArch64's SWP and
// LDADD atomic, so it is no oracle for that dialect.
constexpr std::array<Question, 8> questions{{{"C", "sc", "-model sc.cat"},
                                             {"C", "rc11", "-model rc11.cat"},
                                             {"Linux", "lkmm", "-conf linux-kernel.cfg"},
                                             {"X86", "sc", "-model sc.cat -optace true"},
                                             {"X86", "tso", "-model x86tso.cat -optace true"},

                                             {"AArch64", "armv8", "-model aarch64.cat"},
                                             {"RISCV", "sc", "-model sc.cat"},
                                             {"RISCV", "rvwmo", "-model riscv.cat"}}};

std::string herd7s_answer(const Question& question, const fs::path& test) {
  Strings command = split_words(fmt::format("herd7 {}", question.options));
  command.push_back(test.string());
  const std::string output = run_process(command).output;
  const Strings lines = split_lines(output);
  const auto first = std::ranges::find_if(lines, [](const std::string& line) { return line.starts_with("States "); });
  if (first == lines.end()) throw EnvironmentError("herd7 gave no answer:\n" + read_file(test) + output);
  const bool is_undefined = contains(output, "\nUndef") || contains(output, "\nFlag data-race");
  std::string text = fmt::format("--- {}{}\n", question.model, is_undefined ? " undefined" : "");
  for (auto state = first + 1; state != lines.end() && state->ends_with(';'); ++state) text += *state + "\n";
  return text;
}

void record_answers(unsigned count, const fs::path& folder, bool waits) {
  const ScratchFolder scratch;
  const fs::path file = scratch.path() / "test.litmus";
  const std::string version = split_lines(run_process({"herd7", "-version"}).output).at(0);
  for (const std::string_view dialect : generated_dialects) {
    std::string text = fmt::format(
        "Tests from tests/oracle/generator.cpp, with the final states that herd7 {} allows.\n", split(version, ',')[0]);
    for (unsigned seed = 1; seed <= count; ++seed) {
      const std::string test = waits ? waiting_test(dialect, seed, 2) : generated_test(dialect, seed);
      write_file(file, test);
      text += "===\n" + test;
      for (const Question& question : questions)
        if (question.dialect == dialect) text += herd7s_answer(question, file);
    }
    write_file(folder / fmt::format("{}.txt", dialect), text);
  }
}

}  // namespace
}  // namespace fenceline

int main(int argc, char** argv) {
  using namespace fenceline;
  try {
    if (argc < 4 || argc > 5 || !parse_unsigned(argv[1]))
      throw BadInput("usage: record_herd7 COUNT FOLDER LINUX_MEMORY_MODEL_FOLDER [waiting]");
    const fs::path folder = fs::absolute(argv[2]);
    make_folder(folder);
    // Linux's model names its files relative to its own folder.
    fs::current_path(argv[3]);
    record_answers(*parse_unsigned(argv[1]), folder, argc == 5);
    return 0;
  } catch (const std::exception& error) {
    fmt::print(stderr, "{}\n", error.what());
    return exit_status_of(error);
  }
}
