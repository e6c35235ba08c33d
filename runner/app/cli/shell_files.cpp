#include "app/cli/shell_files.hpp"

#include <fmt/format.h>

#include "base/support/errors.hpp"
#include "base/support/lookup.hpp"
#include "experiment/selection/catalogue.hpp"

namespace fenceline::app {

namespace {

// What is offered beside file names.
std::string operands_of(const Command& command) {
  if (!contains(command.operands, "TEST")) return "";
  Strings names;
  for (const experiment::CatalogueEntry& entry : experiment::catalogue()) {
    add_once(names, entry.name);
    add_once(names, entry.topic);
  }
  return join(names, " ");
}

Strings spellings_of(const Option& option) {
  Strings spellings{"--" + option.long_name()};
  if (!option.letter().empty()) spellings.push_back("-" + option.letter());
  return spellings;
}

std::string bash_case(const Command& command) {
  std::string text = fmt::format("    {})\n      case $previous in\n", command.name);
  Strings flags;
  for (const Option& option : all_options(command)) {
    flags.push_back("--" + option.long_name());
    if (!option.value.empty())
      text +=
          fmt::format("        {}) choices='{}' ;;\n", join(spellings_of(option), " | "), join(option.choices, " "));
  }
  return text +
         fmt::format("        *) if [[ $word == -* ]]; then choices='{}'; else choices='{}'; fi ;;\n      esac ;;\n",
                     join(flags, " "), operands_of(command));
}

// It must suit the bash 3.2 of macOS, which has no mapfile.
std::string bash_completions(const std::vector<Command>& commands) {
  Strings names;
  std::string cases;
  for (const Command& command : commands) {
    names.push_back(command.name);
    cases += bash_case(command);
  }
  return fmt::format(R"(# shellcheck shell=bash
_fenceline() {{
  local word=$2 previous=$3 command=${{COMP_WORDS[1]}} choices='' choice listed=''
  [[ $command != -* ]] || command={}
  case $command in
{}  esac
  if [[ $COMP_CWORD == 1 && $word != -* ]]; then choices='{}'; fi
  if [[ $word == *,* ]]; then listed=${{word%,*}},; fi
  COMPREPLY=()
  while IFS= read -r choice; do COMPREPLY+=("$listed$choice"); done < <(compgen -W "$choices" -- "${{word##*,}}")
}}
complete -o default -F _fenceline fenceline
)",
                     names[0], cases, join(names, " "));
}

// Within single quotes and the brackets of _arguments.
std::string in_zsh(std::string text) {
  for (const char* special : {"[", "]", ":"}) text = replace_all(text, special, std::string("\\") + special);
  return replace_all(text, "'", R"('\'')");
}

std::string zsh_action(const Option& option) {
  if (option.value.empty()) return "";
  const std::string choices = join(option.choices, " ");
  if (!choices.empty())
    return fmt::format(":{}:{}", option.value,
                       option.value == "LIST" ? "_sequence compadd - " + choices : "(" + choices + ")");
  const bool is_path = has(Strings{"FILE", "FOLDER", "PROGRAM"}, option.value);
  return fmt::format(":{}:{}", option.value, is_path ? "_files" : " ");
}

std::string zsh_case(const Command& command) {
  std::string text = fmt::format("  {}) _arguments -S", command.name);
  for (const Option& option : all_options(command))
    for (const std::string& spelling : spellings_of(option))
      text += fmt::format(" \\\n    '{}{}[{}]{}'", option.repeats ? "*" : "", spelling, in_zsh(option.help),
                          zsh_action(option));
  if (!command.operands.empty())
    text += fmt::format(" \\\n    '*:operand:{{compadd - {}; _files}}'", operands_of(command));
  return text + " ;;\n";
}

std::string zsh_completions(const std::vector<Command>& commands) {
  std::string described;
  std::string cases;
  for (const Command& command : commands) {
    described += fmt::format("  '{}:{}'\n", command.name, in_zsh(headline_of(command)));
    cases += zsh_case(command);
  }
  return fmt::format(R"(#compdef fenceline
local command={} verbs=(
{})
if [[ $words[2] != -* ]]; then
  if ((CURRENT == 2)); then
    _describe command verbs
    return
  fi
  command=$words[2]
  shift words
  ((CURRENT--))
fi
case $command in
{}esac
)",
                     commands[0].name, described, cases);
}

}  // namespace

std::string shell_file(const std::string& kind, const std::vector<Command>& commands) {
  if (kind == "man") return man_page(commands);
  if (kind == "bash") return bash_completions(commands);
  if (kind == "zsh") return zsh_completions(commands);
  throw BadInput("--generate takes one word: man, bash or zsh");
}

}  // namespace fenceline::app
