// The names of integer types.
#include <fmt/format.h>

#include <array>

#include "support/lookup.hpp"
#include "syntax/draft.hpp"

namespace fenceline {
namespace {

struct NamedType {
  std::string_view name;
  IntType type;
};

constexpr std::array<NamedType, 21> named_types{{
    {"int", {32, true}},     {"uint", {32, false}},     {"long", {64, true}},     {"ulong", {64, false}},
    {"llong", {64, true}},   {"ullong", {64, false}},   {"short", {16, true}},    {"char", {8, true}},
    {"bool", {1, false}},    {"_Bool", {1, false}},     {"int8_t", {8, true}},    {"uint8_t", {8, false}},
    {"int16_t", {16, true}}, {"uint16_t", {16, false}}, {"int32_t", {32, true}},  {"uint32_t", {32, false}},
    {"int64_t", {64, true}}, {"uint64_t", {64, false}}, {"intptr_t", {64, true}}, {"uintptr_t", {64, false}},
    {"size_t", {64, false}},
}};
constexpr std::array<std::string_view, 5> qualifiers{"volatile", "const", "_Atomic", "signed", "unsigned"};
constexpr std::array<std::string_view, 17> refused_types{
    "__int128", "__int128_t",  "__uint128_t", "int128_t", "uint128_t", "float", "double",   "struct", "void",
    "atomic_t", "atomic_flag", "spinlock_t",  "mtx_t",    "pteval_t",  "ins_t", "parel1_t", "tag_t"};

const NamedType* named_type(std::string_view word) {
  if (word == "uint" || word == "ulong" || word == "llong" || word == "ullong") return nullptr;
  return find_named(named_types, word.starts_with("atomic_") ? word.substr(7) : word);
}

}  // namespace

bool is_type_word(std::string_view word) {
  return named_type(word) || has(qualifiers, word) || has(refused_types, word);
}

std::optional<DeclaredType> parse_type(Scanner& in) {
  if (!is_type_word(in.peek().text)) return std::nullopt;
  DeclaredType declared;
  bool is_unsigned = false;
  int open_brackets = 0;
  while (is_type_word(in.peek().text)) {
    const Token word = in.take();
    if (has(refused_types, word.text))
      in.refuse(word, fmt::format("the type '{}'; use an integer of at most 64 bits", word.text));
    declared.is_volatile |= word.text == "volatile";
    is_unsigned |= word.text == "unsigned";
    if (word.text == "_Atomic" && in.accept("(")) ++open_brackets;
    // In "long int", the first word gives the width.
    if (const NamedType* named = named_type(word.text); named && word.text != "int") declared.type = named->type;
  }
  for (; open_brackets > 0; --open_brackets) in.expect(")");
  if (is_unsigned) declared.type.is_signed = false;
  return declared;
}

}  // namespace fenceline
