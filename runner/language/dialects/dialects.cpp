#include "language/dialects/dialects.hpp"

#include <array>

namespace fenceline::language {

extern const Dialect c_dialect, x86_dialect, x86_64_dialect, aarch64_dialect, linux_dialect, riscv_dialect;

Parsed parse_litmus(std::string_view bytes, std::string_view file) {
  // The first that claims a file reads it.
  static constexpr std::array dialects{&linux_dialect,  &c_dialect,       &x86_dialect,
                                       &x86_64_dialect, &aarch64_dialect, &riscv_dialect};
  return parse_in_one_of(dialects, bytes, file);
}

}  // namespace fenceline::language
