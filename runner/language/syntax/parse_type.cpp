// The names of integer types.
#include <fmt/format.h>

#include <array>

#include "base/support/lookup.hpp"
#include "language/syntax/draft.hpp"
#include "language/syntax/limits.hpp"

namespace fenceline::language {
namespace {

struct NamedType {
  std::string_view name;
  IntType type;
};

constexpr std::array<NamedType, 38> named_types{{
    {"int", {32, true}},        {"uint", {32, false}},      {"long", {64, true}},      {"ulong", {64, false}},
    {"llong", {64, true}},      {"ullong", {64, false}},    {"short", {16, true}},     {"char", {8, true}},
    {"bool", {1, false}},       {"_Bool", {1, false}},      {"int8_t", {8, true}},     {"uint8_t", {8, false}},
    {"int16_t", {16, true}},    {"uint16_t", {16, false}},  {"int32_t", {32, true}},   {"uint32_t", {32, false}},
    {"int64_t", {64, true}},    {"uint64_t", {64, false}},  {"intptr_t", {64, true}},  {"uintptr_t", {64, false}},
    {"size_t", {64, false}},    {"ssize_t", {64, true}},    {"ptrdiff_t", {64, true}}, {"u8", {8, false}},
    {"u16", {16, false}},       {"u32", {32, false}},       {"u64", {64, false}},      {"s32", {32, true}},
    {"s64", {64, true}},        {"atomic_t", int_type},     {"atomic64_t", long_type}, {"atomic_long_t", long_type},
    {"spinlock_t", int_type},   {"atomic_flag", bool_type}, {"mtx_t", int_type},       {"pthread_mutex_t", int_type},
    {"memory_order", int_type}, {"void", void_type},
}};
constexpr std::array<std::string_view, 11> qualifiers{"volatile", "const",  "constexpr", "static", "inline", "register",
                                                      "_Atomic",  "signed", "unsigned",  "auto",   "__rcu"};

constexpr std::array<std::string_view, 17> refused_types{
    "__int128", "__int128_t", "__uint128_t", "int128_t", "uint128_t", "float", "double",   "struct", "union",
    "enum",     "class",      "typedef",     "rwlock_t", "pteval_t",  "ins_t", "parel1_t", "tag_t"};

const NamedType* named_type(std::string_view word) {
  if (word == "uint" || word == "ulong" || word == "llong" || word == "ullong") return nullptr;
  const NamedType* exact = find_named(named_types, word);
  return exact || !word.starts_with("atomic_") ? exact : find_named(named_types, word.substr(7));
}

// These two are good names for variables too, so they are types only before what can follow one.
bool at_library_type(const Scanner& in) {
  if (in.at("atomic")) return in.peek_second().text == "<";
  if (!in.at("mutex")) return false;
  const Token next = in.peek_second();
  return next.kind == Token::Kind::word || next.text == "*" || next.text == "&" || next.text == ">";
}

void parse_atomic_of(Scanner& in, std::string_view closer, DeclaredType& declared) {
  const Scanner::Nesting nesting(in);
  const auto inner = parse_type(in);
  if (!inner) in.fail_expected("an integer's or a pointer's type");
  const DeclaredType whole = parse_stars(in, *inner);
  declared.type = whole.type;
  declared.atomic_levels |= whole.atomic_levels;
  in.expect(closer);
}

}  // namespace

bool at_type(const Scanner& in) {
  const std::string_view word = in.peek().text;
  if (in.peek().kind != Token::Kind::word || (word == "memory_order" && in.peek_second().text == ":")) return false;
  // Linux's short names, such as u32, are registers and locations in many tests.
  if (word.size() <= 3 && word != "int" && named_type(word))
    return in.peek_second().kind == Token::Kind::word || in.peek_second().text == "*";
  return named_type(word) || has(qualifiers, word) || has(refused_types, word) || at_library_type(in);
}

std::optional<DeclaredType> parse_type(Scanner& in) {
  if (!at_type(in)) return std::nullopt;
  DeclaredType declared;
  bool is_unsigned = false;
  while (at_type(in)) {
    const Token word = in.take();
    if (word.text == "struct" && in.at("srcu_struct")) in.refuse(word, "SRCU");
    if (has(refused_types, word.text))
      in.refuse(word, fmt::format("the type '{}'; use integers of at most 64 bits, pointers and arrays", word.text));
    declared.is_volatile |= word.text == "volatile";
    declared.is_const |= word.text.starts_with("const");
    declared.is_auto |= word.text == "auto";
    declared.is_static |= word.text == "static";
    if (word.text == "_Atomic" || word.text.starts_with("atomic")) declared.atomic_levels |= 1;
    is_unsigned |= word.text == "unsigned";
    if (word.text == "_Atomic" && in.accept("(")) parse_atomic_of(in, ")", declared);
    declared.names_std_atomic |= word.text == "atomic";
    if (word.text == "atomic" && in.accept("<")) parse_atomic_of(in, ">", declared);
    // In "long int", the first word gives the width.
    if (const NamedType* named = named_type(word.text); named && word.text != "int") declared.type = named->type;
  }
  if (is_unsigned) declared.type.is_signed = false;
  return declared;
}

DeclaredType parse_stars(Scanner& in, DeclaredType declared) {
  while (in.at("*")) {
    if (declared.type.stars >= limits::nesting) in.fail(in.peek(), "this type has too many stars");
    in.take();
    declared = {.type = pointer_to(declared.type),
                .is_volatile = declared.is_volatile,
                .atomic_levels = declared.atomic_levels << 1,
                .is_auto = declared.is_auto,
                .names_std_atomic = declared.names_std_atomic};
    while (in.at("const") || in.at("volatile") || in.at("restrict") || in.at("_Atomic") || in.at("__rcu"))
      if (in.take().text == "_Atomic") declared.atomic_levels |= 1;
  }
  return declared;
}

}  // namespace fenceline::language
