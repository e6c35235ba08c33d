// Changes to a C file, in terms of the text that the parser read. repair_sites.cpp leads them back to the file.
#pragma once

#include "language/dialects/c/tree.hpp"

namespace fenceline::language {

struct Rewrite {
  Edge from;
  Edge to;
  std::string text;
  long rank = 0;  // see Splice
  int group = 0;  // those of one group make sense only within one context
  // If nothing follows on its line, the text gets a line of its own, indented as this one is.
  std::optional<int> indented_as;
};

using Rewrites = std::vector<Rewrite>;

inline Edge start_of(const Token& token) { return {token.offset}; }
inline Edge end_of(const Token& token) { return {token.offset + token.text.size(), true}; }
inline Edge end_of(const Node& node) { return {node.end, true}; }

// Text that opens or closes around a stretch of this length. At one place, what closes comes first, and what is around
// less is further in.
Rewrite opening(Edge at, std::size_t length, std::string text);
Rewrite closing(Edge at, std::size_t length, std::string text);
Rewrite replacing(const Token& token, std::string text, Order order);

// How a call is spelled around the object or the pointer that it takes.
struct CallSpelling {
  std::string name;
  bool takes_pointer = true;
  std::string order;  // its last argument, if it has one
};

// Turns a plain read of an object, or an assignment to one whose value is not used, into calls.
Rewrites as_calls(const Node& node, const CallSpelling& load, const CallSpelling& store, Order order);
// Turns "*p" into "p", and "x" into "&x".
Rewrite as_pointer(const Node& object, const std::string& before, Order order);

}  // namespace fenceline::language
