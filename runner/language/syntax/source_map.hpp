// Leads from the text that the parser reads back to the user's own.
//
// The edge of a token can stand for several places in the file. In `PUT(x)`, the start of the first token that PUT
// gives is both the start of the call and the start of the macro's text. A context is one stretch of the file in one
// role: the file itself, a macro's text in one expansion, or an argument in one place where it is put in. What lies
// between two edges of one context is, in the file, what lies between them for the parser.
#pragma once

#include <map>
#include <optional>
#include <vector>

#include "base/support/text.hpp"

namespace fenceline::language {

struct Mark {
  int context = 0;
  std::size_t offset = 0;  // in the file
};

using Marks = std::vector<Mark>;

struct SourceMap {
  // By their offset in the parser's text. Both are empty if that is the file's.
  std::map<std::size_t, Marks> starts;
  std::map<std::size_t, Marks> ends;
  Strings macros{""};  // for each context, the macro in whose definition it lies, if any
};

struct Preprocessed {
  std::string text;  // in which every line keeps its number
  SourceMap map;
};

// Where a token starts or ends, in the parser's text.
struct Edge {
  std::size_t offset = 0;
  bool is_end = false;
};

struct Located {
  std::vector<std::size_t> offsets;  // in the file
  std::string macro;
};

// The edges within one context, outside any macro's definition if that can be.
std::optional<Located> locate(const SourceMap& map, const std::vector<Edge>& edges);

}  // namespace fenceline::language
