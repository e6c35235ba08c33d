#include "dialects/kernel/kernel.hpp"

#include "dialects/c/scope.hpp"

namespace fenceline {
namespace {

constexpr Language language{parse_kernel_call,   finish_kernel_program, true,
                            print_kernel_access, print_kernel_fence,    lower_kernel_access,
                            lower_kernel_fence,  emit_kernel_access,    emit_kernel_fence};
constexpr Grammar grammar = c_grammar<language>(uses_kernel_primitives);

FlatThread lower_kernel(const Program& program, int index, Mapping mapping) {
  const Thread& thread = program.threads[index];
  return lower_in(language, program, mapping == Mapping::primitives ? thread : with_rcu_implemented(program, thread),
                  mapping);
}

std::string emit_kernel(const Program& program, const Thread& thread) {
  return std::string(kernel_barrier_macros()) + emit_in(language, program, with_rcu_implemented(program, thread));
}

}  // namespace

extern const Dialect kernel_dialect{"Linux", "C", "", "lkmm", "lkmm", &grammar, lower_kernel, emit_kernel, true};

}  // namespace fenceline
