#include "simulator/runtime/sources.hpp"

#include "base/support/encoding.hpp"
#include "base/support/files.hpp"
#include "base/support/lookup.hpp"

namespace fenceline::simulator {

bool is_system_code(const SourceLine& where) {
  return where.line == 0 || std::ranges::any_of(std::array{"/include/c++/", "/c++/v1/", "-gnu/c++/", "-gnu/bits/",
                                                           "/lib/gcc/", "/lib/clang/", "/include/fenceline/"},
                                                [&](const char* part) { return contains(where.file, part); });
}

std::string_view Sources::line(const std::string& file, int number) {
  auto [lines, is_new] = files_.try_emplace(file);
  if (is_new) lines->second = split_lines(decode_text(read_if_there(file)));
  return number > 0 && number <= count_of(lines->second) ? lines->second[number - 1] : std::string_view();
}

record::SourcePlace Sources::place(const SourceLine& where) {
  return {where.line, std::string(trim(line(where.file, where.line))), where.file};
}

std::string Sources::statement(const SourceLine& where) {
  constexpr int most_lines = 4;
  std::string text;
  for (int i = 0; i < most_lines && text.find_first_of(";{") == std::string::npos; ++i)
    text += line(where.file, where.line + i);
  return text;
}

}  // namespace fenceline::simulator
