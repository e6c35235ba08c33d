// Builds a user's program with ThreadSanitizer's instrumentation, and our runtime in place of its own.
#pragma once

#include "base/support/files.hpp"
#include "base/support/text.hpp"
#include "record/program_check.hpp"

namespace fenceline::simulator {

struct Toolchain {
  Strings compiler;
  bool is_clang = false;
  fs::path runtime;
};

struct BuiltProgram {
  fs::path executable;
  record::BlindSpots blind_spots;
  Strings arguments;
  std::optional<record::ProgramProof> proof_gap;  // if it is clear from the code that there can be no proof
};

// By its extension.

// `flags` may name more sources. A build folder, if one is given, has flags for each.
// Throws BadInput with the compiler's own message.
BuiltProgram build_program(const Toolchain& tools, const std::string& source, const Strings& flags,
                           const fs::path& build_folder, const fs::path& folder);

}  // namespace fenceline::simulator
