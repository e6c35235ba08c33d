// The parts of the C dialect.
#pragma once

#include "program/operations.hpp"
#include "syntax/draft.hpp"

namespace fenceline {

void parse_c_threads(Draft& draft);
std::string print_c_threads(const Program& program);
std::string c_line_text(const Program& program, const Thread& thread, int line);
FlatThread lower_c(const Program& program, int thread, Mapping mapping);
std::string emit_c(const Program& program, const Thread& thread);

// Does to a thread's ops what an optimiser may do, as far as it bears on ordering.
void optimise(FlatThread& code, const Program& program, int thread, Mapping mapping);

// Whether the order of two operands, which C leaves open, can change the result.
bool order_matters(const Expr& left, const Expr& right);

}  // namespace fenceline
