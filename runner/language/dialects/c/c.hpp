// The parts of the C dialect. Those that take a Language serve the dialects that build on it too.
#pragma once

#include <string>

#include "language/dialects/c/language.hpp"
#include "language/ir/operations.hpp"
#include "language/syntax/draft.hpp"
#include "language/syntax/grammar.hpp"

namespace fenceline::language {

Preprocessed preprocess_c(std::string_view text, std::string_view file);
void parse_threads_in(const Language& language, Draft& draft);
std::string print_threads_in(const Language& language, const Test& test);
std::string line_text_in(const Language& language, const Test& test, const Thread& thread, int line);
FlatThread lower_in(const Language& language, const Test& test, const Thread& thread, Mapping mapping);
std::string emit_in(const Language& language, const Test& test, const Thread& thread);

// What follows __atomic_ in the name of the built-in.
const char* builtin_update_name(Operator op);

std::optional<RegisterName> variable_named(std::string_view word);

template <const Language& language>
constexpr Grammar c_grammar(bool (*claims)(std::string_view text) = nullptr) {
  return {.register_named = variable_named,
          .parse_threads = [](Draft& draft) { parse_threads_in(language, draft); },
          .print_threads = [](const Test& test) { return print_threads_in(language, test); },
          .line_text = [](const Test& test, const Thread& thread,
                          int line) { return line_text_in(language, test, thread, line); },
          .claims = claims,
          .preprocess = preprocess_c};
}

// Does to a thread's ops what an optimiser may do, as far as it bears on ordering.
void optimise(FlatThread& code, const Test& test, int thread, Mapping mapping);

// A statement that takes a lock, as the loop that it is.
inline Statement as_loop(const Statement& waiting) {
  return {.kind = Statement::Kind::while_loop, .line = waiting.line, .expr = waiting.expr};
}

}  // namespace fenceline::language
