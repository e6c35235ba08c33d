// What a proof needs of a program's assembly.
#pragma once

#include "base/support/text.hpp"
#include "record/program_proof.hpp"

namespace fenceline::simulator {

// Why these units cannot be proved, if that shows in them: they read a timer, or call something that we do not know.
std::optional<record::ProgramProof> proof_gap_in(const Strings& units);

// Adds two things. Stack is cleared before a frame or a hook takes it, so that junk does not make equal states differ.
// And a flag is set before each call of a library that may change something, since its writes are not seen.
Strings with_proof_marks(const Strings& units);

}  // namespace fenceline::simulator
