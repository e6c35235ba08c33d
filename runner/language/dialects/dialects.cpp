#include "language/dialects/dialects.hpp"

#include <array>

#include "language/dialects/c/intrinsics.hpp"

namespace fenceline::language {

extern const Dialect linux_dialect;
namespace x86 {
extern const Dialect x86_dialect, x86_64_dialect;
}
namespace aarch64 {
extern const Dialect aarch64_dialect;
}
namespace riscv {
extern const Dialect riscv_dialect;
}

Parsed parse_litmus(std::string_view bytes, std::string_view file) {
  // The first that claims a file reads it.
  static constexpr std::array dialects{
      &linux_dialect,       &c_dialect, &x86::x86_dialect, &x86::x86_64_dialect, &aarch64::aarch64_dialect,
      &riscv::riscv_dialect};
  return parse_in_one_of(dialects, bytes, file);
}

std::string_view store_fence_call() { return sfence_intrinsic; }

Test as_plain_c(Test test) {
  test.dialect = &c_dialect;
  return test;
}

std::optional<Test> in_language(const Test& test, std::string_view language) {
  if (test.dialect != &c_dialect || language != linux_dialect.name || has_fence(test)) return std::nullopt;
  bool is_plain = true;
  for (const Thread& thread : test.threads)
    for_each_access(thread.body,
                    [&](const Expr& access, const Statement&) { is_plain &= access.order == Order::plain; });
  if (!is_plain) return std::nullopt;
  Test translated = test;
  translated.dialect = &linux_dialect;
  return translated;
}

}  // namespace fenceline::language
