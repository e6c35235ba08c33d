// What a model's file fills in.
#pragma once

#include "checker/search/abstract_machine.hpp"

namespace fenceline::checker {

struct Model {
  std::string_view name;
  std::string_view meaning;
  std::string_view keeps;  // what it orders with no help, as the end of a sentence
  Mapping mapping = Mapping::source;
  MachineRules rules;  // unless it has axioms
  const Axioms* axioms = nullptr;
  std::string_view architecture;  // of the processors that it describes, if any

  std::string_view language;        // the dialect that it defines, if any
  bool is_asked_by_default = true;  // about tests that it does not govern

  bool is_language() const { return !language.empty(); }
};

}  // namespace fenceline::checker
