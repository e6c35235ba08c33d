#include "dialects/c/c.hpp"

#include "dialects/c/scope.hpp"

namespace fenceline {
namespace {

constexpr Language c11{parse_c11_call};
constexpr Grammar grammar = c_grammar<c11>();

FlatThread lower_c(const Program& program, int thread, Mapping mapping) {
  FlatThread code = lower_in(c11, program, program.threads[thread], mapping);
  optimise(code, program, thread, mapping);
  return code;
}

std::string emit(const Program& program, const Thread& thread) { return emit_in(c11, program, thread); }

}  // namespace

std::optional<RegisterName> variable_named(std::string_view word) { return RegisterName{std::string(word)}; }

extern const Dialect c_dialect{"C", "C", "", "c++", "rc11", &grammar, lower_c, emit};

}  // namespace fenceline
