#include "simulator/driver/build.hpp"

#include <fmt/format.h>

#include "base/support/errors.hpp"
#include "base/support/lookup.hpp"
#include "base/support/process.hpp"
#include "base/support/resources.hpp"
#include "configuration.hpp"
#include "simulator/driver/compile_commands.hpp"
#include "simulator/driver/foreign_locks.hpp"
#include "simulator/driver/proof_marks.hpp"
#include "simulator/driver/rewrite.hpp"
#include "simulator/driver/struct_copies.hpp"
#include "simulator/driver/unseen.hpp"

namespace fenceline::simulator {

Resources weak_exchange_files();

namespace {

struct Parts {
  Strings sources;
  Strings compile_flags;
  Strings link_flags;
};

bool is_for_both_stages(const std::string& flag) { return flag.starts_with("-stdlib") || flag == "-fopenmp"; }

Parts sort_flags(const Strings& flags) {
  Parts parts;
  for (std::size_t i = 0; i < flags.size(); ++i) {
    const std::string& flag = flags[i];
    if (has(Strings{"-c", "-S", "-E", "-o", "-x", "-static", "-shared"}, flag) || flag.starts_with("-fsanitize"))
      throw BadInput(fmt::format("{} cannot be used: fenceline builds and links the program its own way", flag));
    const bool takes_next =
        has(Strings{"-I", "-D", "-U", "-L", "-l", "-include", "-isystem", "-iquote", "-idirafter", "-Xlinker"}, flag) &&
        i + 1 < flags.size();
    const bool links = !flag.starts_with('-') || flag.starts_with("-l") || flag.starts_with("-L") ||
                       flag.starts_with("-Wl,") || flag == "-Xlinker";
    if (is_program_source(flag)) {
      parts.sources.push_back(flag);
      continue;
    }
    Strings& list = links ? parts.link_flags : parts.compile_flags;
    list.push_back(flag);
    if (takes_next) list.push_back(flags[++i]);
    if (is_for_both_stages(flag)) parts.link_flags.push_back(flag);
  }
  return parts;
}

ProcessResult call(const Toolchain& tools, std::initializer_list<Strings> groups) {
  Strings command = tools.compiler;
  for (const Strings& group : groups) command.insert(command.end(), group.begin(), group.end());
  return run_process(command);
}

void require_success(const ProcessResult& result, const std::string& source) {
  if (result.exit_code != 0) throw BadInput(fmt::format("{} does not build:\n{}", source, trim(result.output)));
}

// Libraries change their code for ThreadSanitizer, so the preprocessor runs by itself, and does not hear of it.
ProcessResult instrument(const Toolchain& tools, const Strings& flags, const Strings& prelude, const Strings& input,
                         const fs::path& assembly) {
  const std::string& language = input.at(1);
  const std::string expanded = assembly.string() + ".i";
  ProcessResult result = call(tools, {flags, prelude, {"-w", "-E", "-o", expanded}, input});
  if (result.exit_code != 0) return result;
  write_file(expanded, with_visible_ordering(read_file(expanded), tools.is_clang));
  const Strings instrumented{
      "-fsanitize=thread", "-w", "-S", "-x", language == "c" ? "cpp-output" : "c++-cpp-output", expanded};
  if (!tools.is_clang) {
    result = call(tools, {flags, instrumented, {"-fverbose-asm", "-o", assembly.string()}});
    if (result.exit_code != 0) return result;
    write_file(assembly, with_unchecked_functions(with_struct_copies_reported(read_file(assembly))));
    return result;
  }
  const std::string ir = assembly.string() + ".ll";
  // A proof must know every value that a thread has read.
  result = call(tools, {flags, instrumented, {"-mllvm", "-tsan-instrument-read-before-write", "-emit-llvm", "-o", ir}});
  if (result.exit_code != 0) return result;
  write_file(ir, with_struct_arguments_reported(with_all_updates_reported(read_file(ir))));
  return call(tools, {flags, {"-w", "-S", ir, "-o", assembly.string()}});
}

// Without optimisation, every access in the source is an access of the program, and has its own line.
void compile(const Toolchain& tools, const std::string& source, const Strings& user_flags, const fs::path& assembly) {
  const bool is_c = source.ends_with(".c");
  // libstdc++'s other semaphore can lose a wake-up, which is no fault of the program's.
  Strings flags{is_c ? "-std=gnu17" : "-std=gnu++20", "-O0", "-pthread", "-D_GLIBCXX_USE_POSIX_SEMAPHORE",
                "-U_FORTIFY_SOURCE"};
  for (const std::string& flag : user_flags)
    if (!flag.starts_with("-std=") || contains(flag, "++") != is_c) flags.push_back(flag);
  flags.insert(flags.end(), {"-gdwarf-4", "-fno-lto", "-fno-omit-frame-pointer", "-fno-builtin", "-fPIE"});
  const Strings input{"-x", is_c ? "c" : "c++", source.starts_with('-') ? "./" + source : source};
  const fs::path macros = assembly.parent_path() / "weak_exchange.h";
  write_file(macros, weak_exchange_files().front().text);
  if (tools.is_clang && instrument(tools, flags, {"-include", macros.string()}, input, assembly).exit_code == 0) return;
  const ProcessResult result = instrument(tools, flags, {}, input, assembly);
  // The compiler's message is clearer about the source as it was written.
  if (result.exit_code != 0) require_success(call(tools, {flags, {"-w", "-fsyntax-only"}, input}), source);
  require_success(result, source);
}

record::BlindSpots blind_spots_of(const Parts& parts) {
  record::BlindSpots blind{.has_no_assertions = has(parts.compile_flags, "-DNDEBUG")};
  for (const std::string& flag : parts.link_flags) {
    const bool is_library =
        flag.starts_with("-l") || flag.ends_with(".a") || flag.ends_with(".o") || flag.ends_with(".so");
    if (is_library && !has(Strings{"-lpthread", "-latomic", "-lm", "-lrt", "-ldl", "-lstdc++", "-lgtest",
                                   "-lgtest_main", "-lgmock", "-lgmock_main"},
                           flag))
      blind.libraries.push_back(flag);
  }
  return blind;
}

}  // namespace

BuiltProgram build_program(const Toolchain& tools, const std::string& source, const Strings& flags,
                           const fs::path& build_folder, const fs::path& folder) {
  Parts parts = sort_flags(flags);
  parts.sources.insert(parts.sources.begin(), source);
  BuiltProgram program{folder / "program", blind_spots_of(parts)};
  Strings inputs;
  Strings project_flags;
  Strings units;
  bool has_unchecked = false;
  for (const std::string& file : parts.sources) {
    read_file(file);
    inputs.push_back((folder / fmt::format("{}.s", inputs.size())).string());
    const auto listed = build_folder.empty() ? std::nullopt : flags_from_build(build_folder, file);
    if (!listed && !build_folder.empty() && file == source)
      throw BadInput(fmt::format("the compile commands in {} have no entry for {}", build_folder.string(), source));
    if (listed) project_flags = *listed;
    Strings all_flags = project_flags;
    all_flags.insert(all_flags.end(), parts.compile_flags.begin(), parts.compile_flags.end());
    compile(tools, file, all_flags, inputs.back());
    for (const std::string& flag : project_flags)
      if (is_for_both_stages(flag)) add_once(parts.link_flags, flag);
    units.push_back(read_file(inputs.back()));
    has_unchecked |= has_unchecked_functions(read_file(inputs.back() + ".i"));
  }
  const Strings marked = with_proof_marks(units);
  for (std::size_t i = 0; i < units.size(); ++i) write_file(inputs[i], marked[i]);
  const std::string assembly = join(units, "");
  program.proof_gap = has_unchecked ? record::ProgramProof{record::ProofGap::unseen_code} : proof_gap_in(units);
  program.blind_spots.unseen = unseen_in(assembly);
  if (const LockWrappers wrappers = wrappers_for_foreign_locks(assembly); !wrappers.source.empty()) {
    write_file(folder / "locks.c", wrappers.source);
    inputs.insert(inputs.end(), {"-x", "c", (folder / "locks.c").string(), "-x", "none", "-fPIE", "-fexceptions"});
    inputs.insert(inputs.end(), wrappers.link_flags.begin(), wrappers.link_flags.end());
  }
  const Strings runtime{"-Wl,--no-as-needed",
                        tools.runtime.string(),
                        "-Xlinker",
                        "-rpath",
                        "-Xlinker",
                        tools.runtime.parent_path().string(),
                        std::string("-Wl,-z,now,") + FENCELINE_WRAPPED_CALLS,
                        "-pie",
                        "-pthread",
                        "-latomic"};
  require_success(call(tools, {inputs, runtime, parts.link_flags, {"-o", program.executable.string()}}), source);
  return program;
}

}  // namespace fenceline::simulator
