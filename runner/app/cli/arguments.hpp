// Command-line words to named values. Only arguments.cpp includes Boost, which is slow to compile.
#pragma once

#include <cstdint>
#include <map>
#include <optional>

#include "base/support/text.hpp"

namespace fenceline::app {

struct Option {
  std::string name;   // "iterations,n"
  std::string value;  // empty for a switch
  std::string help;
  Strings choices;       // the values that a shell offers
  bool repeats = false;  // and takes the next word whatever it is

  std::string long_name() const { return split(name, ',')[0]; }
  // Empty if it has none.
  std::string letter() const { return contains(name, ",") ? split(name, ',')[1] : ""; }
};

// Its help is the list of its choices, after the lead.
inline Option option_with_choices(const std::string& name, const std::string& value, const std::string& lead,
                                  const Strings& choices) {
  return {name, value, lead + join_in_words(choices, "or"), choices};
}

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
  std::vector<Option> options_for_programs;  // if it takes programs too; `options` are then those for tests
};

// The first sentence of its summary.
inline std::string headline_of(const Command& command) { return command.summary.substr(0, command.summary.find(". ")); }
// Of both kinds, each name once.
std::vector<Option> all_options(const Command& command);

// Throws BadInput with one line that names the fault.
Arguments parse_arguments(const Command& command, const Strings& all_words);
enum class HelpFor : std::uint8_t { both, tests, programs };
std::string help_text(const Command& command, HelpFor kind);

}  // namespace fenceline::app
