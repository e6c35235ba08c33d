// All that the rest of fenceline knows of a dialect. Each folder of dialects/ fills one in.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace fenceline::language {

struct FlatThread;
struct Grammar;
struct Test;
struct Thread;

// What a model is asked about. Assembly is the same under all.
enum class Mapping : std::uint8_t {
  primitives,                  // the test in the words of its own model, with no implementation of any
  source,                      // the test as written
  compiled,                    // the weakest code that GCC or Clang may emit for it
  compiled_for_store_buffers,  // the same, where acquire and release need no instruction of their own
};

struct Dialect {
  std::string_view name;
  std::string_view first_word;    // of a file
  std::string_view architecture;  // that runs it; empty for a language, which a compiler takes anywhere
  std::string_view promised_by;   // the model that promises its behaviour
  std::string_view herd7_model;   // the one that herd7 takes for it by default
  const Grammar* grammar = nullptr;
  FlatThread (*lower)(const Test&, int thread, Mapping) = nullptr;
  // C++ statements for one instance. They find location i at pointer `li` and register i in variable `ri`, and may
  // jump to `give_up`.
  std::string (*emit)(const Test&, const Thread&) = nullptr;

  // A language that holds its compiler to the dependencies in its source, and has no seq_cst loads or stores.
  bool is_close_to_the_machine = false;

  std::string_view intrinsics_of;  // the one architecture that runs it, for a language that names its instructions

  bool is_assembly() const { return !architecture.empty(); }
  bool is_portable() const { return architecture.empty() && intrinsics_of.empty(); }
  bool runs_on(std::string_view processor) const {
    return is_portable() || architecture == processor || intrinsics_of == processor;
  }
};

// "AArch64 assembly", "Linux code" or "C code with x86_64 intrinsics".
inline std::string kind_of_code(const Dialect& dialect) {
  const std::string code = std::string(dialect.name) + (dialect.is_assembly() ? " assembly" : " code");
  return dialect.intrinsics_of.empty() ? code : code + " with " + std::string(dialect.intrinsics_of) + " intrinsics";
}

}  // namespace fenceline::language
