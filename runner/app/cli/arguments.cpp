#include "app/cli/arguments.hpp"

#include <fmt/format.h>

#include <boost/program_options.hpp>
#include <sstream>

#include "base/support/errors.hpp"
#include "base/support/lookup.hpp"

namespace fenceline::app {
namespace {

namespace po = boost::program_options;

po::options_description describe(const std::vector<Option>& options, const char* heading = "") {
  po::options_description description(heading, 80, 50);
  for (const Option& option : options) {
    if (option.value.empty()) {
      description.add_options()(option.name.c_str(), option.help.c_str());
    } else {
      description.add_options()(option.name.c_str(), po::value<std::string>()->value_name(option.value),
                                option.help.c_str());
    }
  }
  return description;
}

std::vector<po::option> split_options(const Command& command, const Strings& words) {
  const po::options_description description = describe(all_options(command));
  try {
    // An abbreviation that works today would break when a later option begins the same way.
    return po::command_line_parser(words)
        .options(description)
        .style(po::command_line_style::unix_style ^ po::command_line_style::allow_guessing)
        .run()
        .options;
  } catch (const po::unknown_option& error) {
    Strings known;
    for (const Option& option : all_options(command)) known.push_back("--" + option.long_name());
    throw BadInput(unknown_word("option", split(error.get_option_name(), '=')[0], known));
  } catch (const po::error& error) {
    throw BadInput(error.what());
  }
}

// Gives the other words. Boost would take a value that begins with a dash for an option.
Strings take_repeating_options(const Command& command, Arguments& arguments) {
  const Strings& words = arguments.as_typed;
  const std::vector<Option> options = all_options(command);
  Strings rest;
  auto word = words.begin();
  for (; word != words.end() && *word != "--"; ++word) {
    const std::size_t equals = word->find('=');
    const Option* option = find_first(
        options, [&](const Option& known) { return known.repeats && word->substr(0, equals) == "--" + known.name; });
    if (!option) {
      rest.push_back(*word);
      continue;
    }
    if (equals == std::string::npos && ++word == words.end())
      throw BadInput(fmt::format("--{} needs a value", option->name));
    arguments.lists[option->name].push_back(equals == std::string::npos ? *word : word->substr(equals + 1));
  }
  rest.insert(rest.end(), word, words.end());
  return rest;
}

}  // namespace

std::vector<Option> all_options(const Command& command) {
  std::vector<Option> options = command.options;
  for (const Option& option : command.options_for_programs)
    if (!find_named(options, option.name)) options.push_back(option);
  options.push_back({"help,h", "", "show this help"});
  return options;
}

Arguments parse_arguments(const Command& command, const Strings& all_words) {
  Arguments arguments{.as_typed = all_words};
  const Strings words = take_repeating_options(command, arguments);
  for (const po::option& option : split_options(command, words)) {
    const std::string value = option.value.empty() ? "" : option.value[0];
    if (option.position_key >= 0) {
      arguments.words.push_back(value);
    } else if (!arguments.values.emplace(option.string_key, value).second) {
      throw BadInput(fmt::format("--{} is given twice; a list takes commas", option.string_key));
    }
  }
  if (const auto dashes = std::ranges::find(words, "--"); dashes != words.end())
    arguments.after_dashes = std::min<std::size_t>(words.end() - dashes - 1, arguments.words.size());
  if (command.operands.empty() && !arguments.words.empty())
    throw BadInput(fmt::format("{} takes only options, not '{}'", command.name, arguments.words[0]));
  return arguments;
}

std::string help_text(const Command& command, HelpFor kind) {
  std::ostringstream options;
  if (command.options_for_programs.empty()) {
    options << describe(all_options(command), "Options") << "\n";
  } else {
    if (kind != HelpFor::programs) options << describe(command.options, "Options for a test") << "\n";
    if (kind != HelpFor::tests) options << describe(command.options_for_programs, "Options for a program") << "\n";
    options << describe({all_options(command).back()}) << "\n";
  }
  return fmt::format("Usage: fenceline {} {}{}[OPTIONS]\n\n{}\n{}Example:\n  {}\n", command.name, command.operands,
                     command.operands.empty() ? "" : " ", wrap_text(command.summary, 80), options.str(),
                     command.example);
}

}  // namespace fenceline::app
