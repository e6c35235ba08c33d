// The man page and the completions for bash and zsh, made from the commands' own tables.
#pragma once

#include "app/cli/arguments.hpp"

namespace fenceline::app {

std::string man_page(const std::vector<Command>& commands);
// The kind is "man", "bash" or "zsh". Throws BadInput for any other.
std::string shell_file(const std::string& kind, const std::vector<Command>& commands);

}  // namespace fenceline::app
