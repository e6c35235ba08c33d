// The flags with which a project builds a source, from its compile_commands.json.
#pragma once

#include <optional>

#include "base/support/files.hpp"
#include "base/support/text.hpp"

namespace fenceline::simulator {

// Only those that bear on the source's meaning, with their paths made absolute. -DNDEBUG is left out, since assertions
// are what a check looks at. Empty if the source has no entry. Throws BadInput if the file cannot be read.
std::optional<Strings> flags_from_build(const fs::path& build_folder, const fs::path& source);

}  // namespace fenceline::simulator
