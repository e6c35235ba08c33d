#include "language/dialects/linux/linux.hpp"

namespace fenceline::language {
namespace {

constexpr Language linux_language{
    linux_signature,    expand_linux_call, respell_linux,      spell_linux_fence, finish_linux_test, true,
    print_linux_access, print_linux_fence, lower_linux_access, lower_linux_fence, emit_linux_access, emit_linux_fence};
constexpr Grammar linux_grammar = c_grammar<linux_language>(uses_linux_primitives);

FlatThread lower_linux(const Test& test, int index, Mapping mapping) {
  const Thread& thread = test.threads[index];
  return lower_in(linux_language, test, mapping == Mapping::primitives ? thread : with_rcu_implemented(test, thread),
                  mapping);
}

std::string emit_linux(const Test& test, const Thread& thread) {
  return std::string(linux_barrier_macros()) + emit_in(linux_language, test, with_rcu_implemented(test, thread));
}

}  // namespace

extern const Dialect linux_dialect{"Linux", "C", "", "lkmm", "lkmm", &linux_grammar, lower_linux, emit_linux, true};

}  // namespace fenceline::language
