// Command-line words to named values. Only arguments.cpp includes Boost, which is slow to compile.
#pragma once

#include <map>
#include <optional>

#include "base/support/text.hpp"

namespace fenceline::app {

struct Option {
  std::string name;   // "iterations,n"
  std::string value;  // empty for a switch
  std::string help;
  bool repeats = false;  // and takes the next word whatever it is
};

struct Arguments {
  Strings words;  // those that are not options
  std::map<std::string, std::string> values;
  std::map<std::string, Strings> lists;  // of the options that repeat
  Strings as_typed;
  std::size_t after_dashes = 0;  // how many of the words came after `--`

  bool has(const std::string& name) const { return values.contains(name) || lists.contains(name); }
  Strings all(const std::string& name) const { return lists.contains(name) ? lists.at(name) : Strings{}; }
  std::optional<std::string> get(const std::string& name) const {
    return values.contains(name) ? std::optional(values.at(name)) : std::nullopt;
  }
};

struct Command {
  std::string name;
  std::string operands;  // empty if it takes none
  std::string summary;
  std::string example;
  std::vector<Option> options;
  int (*run)(const Arguments&) = nullptr;
};

// Throws BadInput with one line that names the fault.
Arguments parse_arguments(const Command& command, const Strings& all_words);
std::string help_text(const Command& command);

}  // namespace fenceline::app
