#include "language/dialects/c/c.hpp"

#include "language/dialects/c/calls.hpp"
#include "language/dialects/c/intrinsics.hpp"

namespace fenceline::language {
namespace {

constexpr Language c11{c11_signature, expand_c11_call, respell_c11, spell_c11_fence};
constexpr Grammar grammar = c_grammar<c11>();

FlatThread lower_c(const Test& test, int thread, Mapping mapping) {
  FlatThread code = lower_in(c11, test, test.threads[thread], mapping);
  optimise(code, test, thread, mapping);
  return code;
}

std::string emit(const Test& test, const Thread& thread) { return emit_in(c11, test, thread); }

}  // namespace

std::optional<RegisterName> variable_named(std::string_view word) { return RegisterName{std::string(word)}; }

extern const Dialect c_dialect{"C", "C", "", "c++", "rc11", &grammar, lower_c, emit};
extern const Dialect x86_c_dialect{"C", "C", "", "tso", "tso", &grammar, lower_c, emit, false, "x86_64"};

}  // namespace fenceline::language
