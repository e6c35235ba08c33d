// #define and #include. Every line keeps its number, and a call of a macro must end on the line where it begins.
#include <fmt/format.h>

#include <map>

#include "base/support/lookup.hpp"
#include "language/dialects/c/c.hpp"
#include "language/syntax/limits.hpp"

namespace fenceline::language {
namespace {

struct Macro {
  std::optional<Strings> parameters;
  std::string text;
};

using Macros = std::map<std::string, Macro, std::less<>>;

constexpr std::string_view word_characters = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_";
constexpr std::size_t most_work = std::size_t{limits::file_megabytes} << 22;

std::string_view take_word(std::string_view& text) {
  const std::string_view word = text.substr(0, text.find_first_not_of(word_characters));
  text.remove_prefix(word.size());
  return word;
}

// From a '(' to its ')'. Empty, with nothing taken, if the text has no such pair next.
std::optional<Strings> take_arguments(std::string_view& text) {
  const std::size_t open = text.find_first_not_of(" \t");
  if (open == std::string_view::npos || text[open] != '(') return std::nullopt;
  Strings arguments;
  int depth = 0;
  for (std::size_t at = open, start = open + 1; at < text.size(); ++at) {
    depth += (text[at] == '(') - (text[at] == ')');
    if (depth > 1 || (depth == 1 && text[at] != ',')) continue;
    arguments.emplace_back(trim(text.substr(start, at - start)));
    start = at + 1;
    if (depth > 0) continue;
    text.remove_prefix(start);
    return arguments == Strings{""} ? Strings{} : arguments;
  }
  return std::nullopt;
}

class Preprocessor {
 public:
  Preprocessor(std::string_view text, std::string_view file) : text_(text), file_(file) {}

  std::string run() {
    const Strings lines = split(text_, '\n');
    std::string result;
    for (; line_ < count_of(lines); ++line_) {
      std::string line = lines[line_];
      if (!is_directive(line)) {
        result += (macros_.empty() ? line : expand(line, macros_, 0)) + "\n";
        continue;
      }
      for (result += '\n'; line.ends_with('\\') && line_ + 1 < count_of(lines); result += '\n')
        line.replace(line.size() - 1, 1, " " + lines[++line_]);
      obey(trim(trim(line).substr(1)));
    }
    return result;
  }

 private:
  // Comments may begin a line with a '#' too.
  static bool is_directive(std::string_view line) {
    line = trim(line);
    if (!line.starts_with('#')) return false;
    line = trim(line.substr(1));
    return has(
        std::array<std::string_view, 8>{"define", "undef", "include", "pragma", "if", "ifdef", "ifndef", "error"},
        take_word(line));
  }

  [[noreturn]] void refuse(std::string_view construct) const {
    const Scanner in(text_, file_);
    in.refuse(in.token_at_line(line_ + 1), construct);
  }

  void obey(std::string_view rest) {
    const std::string_view directive = take_word(rest);
    if (directive == "include" || directive == "pragma") return;
    if (directive != "define" && directive != "undef") refuse(fmt::format("#{}", directive));
    rest = trim(rest);
    const std::string name(take_word(rest));
    if (name.empty() || contains(rest, "#") || contains(rest, "..."))
      refuse("a macro with #, ## or ..., or with no name");
    macros_.erase(name);
    if (directive == "undef") return;
    Macro& macro = macros_[name];
    if (rest.starts_with('(')) macro.parameters = take_arguments(rest);
    macro.text = trim(rest.substr(0, rest.find("//")));
  }

  std::string substituted(const Macro& macro, const Strings& arguments, int depth) {
    if (arguments.size() != macro.parameters.value_or(Strings{}).size())
      refuse("a macro that is called with the wrong number of arguments");
    Macros values;
    for (std::size_t i = 0; i < arguments.size(); ++i)
      values[macro.parameters.value_or(Strings{})[i]].text = arguments[i];
    return expand(macro.text, values, depth, false);
  }

  std::string expand(std::string_view text, const Macros& macros, int depth, bool rescans = true) {
    work_ += text.size() + 1;
    if (depth > limits::nesting || work_ > most_work)
      refuse("macros that name themselves, or grow past the limit for a file");
    std::string result;
    while (!text.empty() && !text.starts_with("//")) {
      const std::string_view word = take_word(text);
      const auto found = macros.find(word);
      const auto arguments =
          found != macros.end() && found->second.parameters ? take_arguments(text) : std::optional(Strings{});
      if (found != macros.end() && arguments) {
        const std::string replacement =
            rescans ? expand(substituted(found->second, *arguments, depth + 1), macros, depth + 1) : found->second.text;
        work_ += replacement.size();
        if (work_ > most_work) refuse("macros that grow past the limit for a file");
        result += replacement;
      } else if (word.empty()) {
        result += text[0];
        text.remove_prefix(1);
      } else {
        result += word;
      }
    }
    return result.append(text);
  }

  std::string_view text_;
  std::string_view file_;
  Macros macros_;
  int line_ = 0;
  std::size_t work_ = 0;
};

}  // namespace

std::string preprocess_c(std::string_view text, std::string_view file) {
  return contains(text, "#") ? Preprocessor(text, file).run() : std::string(text);
}

}  // namespace fenceline::language
