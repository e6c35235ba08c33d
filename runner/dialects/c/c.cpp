#include "dialects/c/c.hpp"

namespace fenceline {
namespace {

std::optional<RegisterName> variable_named(std::string_view word) { return RegisterName{std::string(word)}; }

constexpr Grammar grammar{variable_named, parse_c_threads, print_c_threads, c_line_text};

}  // namespace

extern const Dialect c_dialect{"C", "", "c++", "rc11", &grammar, lower_c, emit_c};

}  // namespace fenceline
