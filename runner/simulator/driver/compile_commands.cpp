#include "simulator/driver/compile_commands.hpp"

#include <fmt/format.h>

#include "base/support/encoding.hpp"
#include "base/support/errors.hpp"
#include "base/support/lookup.hpp"
#include "record/file/json_codec.hpp"

namespace fenceline::simulator {

namespace {

// As a shell would split it, but with nothing expanded.
Strings words_of_command(std::string_view command) {
  Strings words{""};
  char quote = 0;
  for (std::size_t at = 0; at < command.size(); ++at) {
    const char c = command[at];
    const bool escapes = c == '\\' && at + 1 < command.size() &&
                         (quote == 0 || (quote == '"' && contains("\"\\$`", command.substr(at + 1, 1))));
    if (escapes) {
      words.back() += command[++at];
    } else if (quote == 0 ? c == '"' || c == '\'' : c == quote) {
      quote = quote == 0 ? c : '\0';
    } else if (quote == 0 && (c == ' ' || c == '\t')) {
      words.emplace_back();
    } else {
      words.back() += c;
    }
  }
  std::erase(words, "");
  return words;
}

bool changes_meaning(const std::string& flag) {
  return std::ranges::any_of(
             Strings{"-std=", "-stdlib=", "-m", "-fno-exceptions", "-fno-rtti", "-fcoroutines", "-fpermissive",
                     "-fopenmp", "-fms-extensions", "-fwrapv", "-fsigned-char", "-funsigned-char"},
             [&](const std::string& start) { return flag.starts_with(start); }) &&
         flag != "-mllvm";
}

Strings kept_flags(const Strings& words, const fs::path& folder) {
  const Strings with_value{"-D", "-U", "-I", "-isystem", "-iquote", "-idirafter", "-include"};
  Strings flags;
  for (std::size_t i = 1; i < words.size(); ++i) {
    // A precompiled header comes this way, and suits only the flags that it was built with.
    if (words[i] == "-Xclang" || words[i] == "-include-pch") {
      ++i;
      continue;
    }
    if (changes_meaning(words[i])) flags.push_back(words[i]);
    const std::string* option =
        find_first(with_value, [&](const std::string& start) { return words[i].starts_with(start); });
    if (!option) continue;
    std::string value = words[i].substr(option->size());
    if (value.empty() && i + 1 < words.size()) value = words[++i];
    if (*option == "-D" && split(value, '=')[0] == "NDEBUG") continue;
    const bool is_path = *option != "-D" && *option != "-U" && (*option != "-include" || fs::exists(folder / value));
    flags.insert(flags.end(), {*option, is_path ? (folder / value).string() : value});
  }
  return flags;
}

}  // namespace

std::optional<Strings> flags_from_build(const fs::path& build_folder, const fs::path& source) {
  const fs::path file = fs::is_regular_file(build_folder) ? build_folder : build_folder / "compile_commands.json";
  const std::string text = decode_text(read_file(file));
  try {
    const record::Json entries = record::Json::parse(text);
    if (!entries.is_array()) throw BadInput(fmt::format("{} is not a list of compile commands", file.string()));
    for (const record::Json& entry : entries) {
      const fs::path folder = file.parent_path() / entry.at("directory").get<std::string>();
      std::error_code is_missing;
      if (!fs::equivalent(folder / entry.at("file").get<std::string>(), source, is_missing)) continue;
      return kept_flags(entry.contains("arguments") ? entry["arguments"].get<Strings>()
                                                    : words_of_command(entry.at("command").get<std::string>()),
                        folder);
    }
  } catch (const record::Json::exception& error) {
    throw BadInput(
        fmt::format("{} is not a list of compile commands: {}", file.string(), printable(error.what()).substr(0, 200)));
  }
  return std::nullopt;
}

}  // namespace fenceline::simulator
