#include "dialects/dialects.hpp"

#include <array>

namespace fenceline {

extern const Dialect c_dialect, x86_dialect, x86_64_dialect, aarch64_dialect, kernel_dialect, riscv_dialect;

Parsed parse_litmus(std::string_view bytes, std::string_view file) {
  // The first that claims a file reads it.
  static constexpr std::array dialects{&kernel_dialect, &c_dialect,       &x86_dialect,
                                       &x86_64_dialect, &aarch64_dialect, &riscv_dialect};
  return parse_in_one_of(dialects, bytes, file);
}

}  // namespace fenceline
