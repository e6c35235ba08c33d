// The user's source files, as a trace needs them.
#pragma once

#include <map>

#include "base/support/text.hpp"
#include "simulator/runtime/debug_info.hpp"

namespace fenceline::simulator {

// Of the standard library, of the compiler or of ours, or with no line.
bool is_system_code(const SourceLine& where);

class Sources {
 public:
  // As written, and empty if there is no such line.
  std::string_view line(const std::string& file, int number);
  record::SourcePlace place(const SourceLine& where);
  // The line, with those after it that go on with its statement.
  std::string statement(const SourceLine& where);

 private:
  std::map<std::string, Strings> files_;
};

}  // namespace fenceline::simulator
