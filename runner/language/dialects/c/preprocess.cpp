// #define, #undef and #include, on tokens. Macros expand as in C, by Prosser's algorithm: each token carries the macros
// that it came through, and none of those expands it again.
//
// Boost.Wave and the other packaged preprocessors take "(* it's *)" for broken C, and none tells where in the file a
// stretch of its output was written, which `fix` needs.
#include <fmt/format.h>

#include <deque>
#include <map>
#include <span>

#include "base/support/lookup.hpp"
#include "language/dialects/c/c.hpp"
#include "language/syntax/limits.hpp"

namespace fenceline::language {

namespace {

using Mode = Scanner::Mode;

struct Macro;

struct Piece {
  Token token;
  Marks starts;
  Marks ends;
  std::vector<const Macro*> came_through;
};

using Pieces = std::deque<Piece>;

struct Macro {
  std::string_view name;
  std::optional<std::vector<std::string_view>> parameters;
  std::vector<Token> body;
};

std::size_t offset_after(const Token& token) { return token.offset + token.text.size(); }

Piece piece_of(const Token& token, int context) {
  return {token, {{context, token.offset}}, {{context, offset_after(token)}}};
}

// The pieces stand for all from the start of `first` to the end of `last`.
void mark_edges(Pieces& pieces, const Piece& first, const Piece& last) {
  if (pieces.empty()) return;
  std::ranges::copy(first.starts, std::back_inserter(pieces.front().starts));
  std::ranges::copy(last.ends, std::back_inserter(pieces.back().ends));
}

class Preprocessor {
 public:
  Preprocessor(std::string_view text, std::string_view file) : text_(text), in_(text, file) {}

  Preprocessed run() {
    // The test's name may hold anything.
    while (at_directive()) obey_directive();
    in_.take();
    in_.take_until(" \t\n{");
    while (in_.peek().kind != Token::Kind::end) {
      if (at_directive()) {
        obey_directive();
      } else {
        write_next();
      }
    }
    copy_up_to(text_.size());
    return std::move(result_);
  }

 private:
  // "(*" opens a comment in the frame and between declarations, as it does for the parser.
  Piece take_code() {
    const std::string_view word = in_.peek().text;
    depth_ += (word == "{") - (word == "}");
    is_past_initial_state_ |= word == "}" && depth_ == 0;
    const bool is_between = depth_ == 0 && (word == ";" || word == "}");
    mode_ = is_past_initial_state_ && !is_between ? Mode::c_code : Mode::frame;
    return piece_of(in_.take(mode_), 0);
  }

  bool at_directive() const {
    constexpr std::array<std::string_view, 8> directives{"define", "undef", "include", "pragma",
                                                         "if",     "ifdef", "ifndef",  "error"};
    if (!in_.at("#") || (in_.last_end() > 0 && in_.peek().line == in_.last_line())) return false;
    return has(directives, in_.peek_second().text);
  }

  // Whether only spaces and comments follow the next token on its line. A comment may go on over several.
  bool is_last_on_line() const {
    for (std::string_view rest = text_.substr(offset_after(in_.peek()));; rest.remove_prefix(rest.find("*/", 2) + 2)) {
      rest.remove_prefix(std::min(rest.find_first_not_of(" \t"), rest.size()));
      if (rest.empty() || rest.starts_with('\n') || rest.starts_with("//")) return true;
      if (!rest.starts_with("/*") || rest.find("*/", 2) == std::string_view::npos) return false;
    }
  }

  std::vector<Token> take_directive() {
    std::vector<Token> tokens;
    for (bool goes_on = true; goes_on;) {
      const bool is_last = is_last_on_line();
      const bool continues = is_last && in_.at("\\");
      const Token token = in_.take(is_last && !continues ? mode_ : Mode::c_code);
      if (!continues) tokens.push_back(token);
      const std::string_view gap = text_.substr(offset_after(token), in_.peek().offset - offset_after(token));
      const bool is_followed = continues ? in_.peek().line == token.line + 1 : !is_last;
      // A "(* *)" comment hides the end of a line from is_last_on_line.
      goes_on = is_followed && in_.peek().kind != Token::Kind::end && !(contains(gap, "(*") && contains(gap, "\n"));
    }
    return tokens;
  }

  void obey_directive() {
    copy_up_to(in_.peek().offset);
    const std::vector<Token> tokens = take_directive();
    drop_up_to(in_.last_end());
    if (tokens.size() < 2) in_.refuse(tokens[0], "a directive with no name");
    const std::string_view directive = tokens[1].text;
    if (directive == "include" || directive == "pragma") return;
    if (directive != "define" && directive != "undef") in_.refuse(tokens[0], fmt::format("#{}", directive));
    const auto is_refused = [&](const Token& token) {
      return token.text == "#" || text_.substr(token.offset).starts_with("...");
    };
    if (tokens.size() < 3 || tokens[2].kind != Token::Kind::word ||
        std::any_of(tokens.begin() + 2, tokens.end(), is_refused))
      in_.refuse(tokens[0], "a macro with #, ## or ..., or with no name");
    macros_.erase(tokens[2].text);
    if (directive == "define") macros_[tokens[2].text] = definition({tokens.begin() + 2, tokens.end()});
  }

  Macro definition(std::span<const Token> tokens) const {
    Macro macro{tokens[0].text};
    std::size_t at = 1;
    if (tokens.size() > 1 && tokens[1].text == "(" && tokens[1].offset == offset_after(tokens[0])) {
      auto& parameters = macro.parameters.emplace();
      for (++at; at < tokens.size() && tokens[at].text != ")"; ++at) {
        const bool wants_comma = at % 2 == 1;
        if (wants_comma ? tokens[at].text != "," : tokens[at].kind != Token::Kind::word) break;
        if (!wants_comma) parameters.push_back(tokens[at].text);
      }
      if (at == tokens.size() || tokens[at++].text != ")")
        in_.fail(tokens[0], "expected the macro's parameters, and a ')'");
    }
    macro.body.assign(tokens.begin() + static_cast<std::ptrdiff_t>(at), tokens.end());
    return macro;
  }

  void copy_up_to(std::size_t offset) {
    result_.text += text_.substr(done_, offset - done_);
    done_ = offset;
  }

  void drop_up_to(std::size_t offset) {
    result_.text.append(std::count(text_.begin() + done_, text_.begin() + offset, '\n'), '\n');
    done_ = offset;
  }

  void write(const Piece& piece) {
    result_.map.starts[result_.text.size()] = piece.starts;
    result_.text += piece.token.text;
    result_.map.ends[result_.text.size()] = piece.ends;
  }

  // A space keeps two tokens apart unless they stood side by side, so that "-" and "-a" never make "--a".
  void write_next() {
    call_ = in_.peek();
    copy_up_to(call_.offset);
    std::size_t last_end = call_.offset;
    for (const Piece& piece : expand({take_code()}, 0)) {
      if (piece.token.offset != last_end && !result_.text.ends_with("::") && !result_.text.ends_with(' '))
        result_.text += ' ';
      write(piece);
      last_end = offset_after(piece.token);
    }
    if (last_end != in_.last_end()) result_.text += ' ';
    drop_up_to(in_.last_end());
  }

  // At depth 0, a call's arguments may come from the rest of the file.
  Pieces expand(Pieces waiting, int depth) {
    if (depth > limits::nesting)
      in_.fail(call_, fmt::format("macros are nested deeper than the limit of {}", limits::nesting));
    Pieces done;
    while (!waiting.empty()) {
      Piece name = std::move(waiting.front());
      waiting.pop_front();
      const auto found = macros_.find(name.token.text);
      const Macro* macro = found == macros_.end() || has(name.came_through, &found->second) ? nullptr : &found->second;
      const bool has_bracket = waiting.empty() ? depth == 0 && in_.at("(") : waiting.front().token.text == "(";
      if (!macro || (macro->parameters && !has_bracket)) {
        done.push_back(std::move(name));
        continue;
      }
      const Pieces replacement = call(*macro, name, waiting, depth);
      waiting.insert(waiting.begin(), replacement.begin(), replacement.end());
    }
    return done;
  }

  Piece take_in_call(Pieces& waiting, int depth) {
    if (waiting.empty()) {
      if (depth > 0 || in_.peek().kind == Token::Kind::end || at_directive())
        in_.fail(call_, "this call of a macro has no ')'");
      return take_code();
    }
    Piece piece = std::move(waiting.front());
    waiting.pop_front();
    return piece;
  }

  Pieces call(const Macro& macro, const Piece& name, Pieces& waiting, int depth) {
    std::vector<Pieces> arguments;
    Piece last = name;
    for (int open = 0; macro.parameters && (open > 0 || arguments.empty());) {
      last = take_in_call(waiting, depth);
      open += (last.token.text == "(") - (last.token.text == ")");
      if (arguments.empty() || (open == 1 && last.token.text == ",")) {
        arguments.emplace_back();
      } else if (open > 0) {
        arguments.back().push_back(last);
      }
    }
    if (macro.parameters && macro.parameters->empty() && arguments.back().empty()) arguments.pop_back();
    if (macro.parameters && arguments.size() != macro.parameters->size())
      in_.refuse(call_, "a macro that is called with the wrong number of arguments");
    for (Pieces& argument : arguments) argument = expand(std::move(argument), depth + 1);

    Pieces replacement = substituted(macro, arguments);
    for (Piece& piece : replacement) {
      for (const Macro* outer : name.came_through)
        if (has(last.came_through, outer)) add_once(piece.came_through, outer);
      add_once(piece.came_through, &macro);
      if (count_of(piece.came_through) > limits::nesting)
        in_.fail(call_, fmt::format("macros are nested deeper than the limit of {}", limits::nesting));
    }
    mark_edges(replacement, name, last);
    return replacement;
  }

  Pieces substituted(const Macro& macro, const std::vector<Pieces>& arguments) {
    const int context = new_context(std::string(macro.name));
    Pieces replacement;
    for (const Token& token : macro.body) {
      const Piece own = piece_of(token, context);
      Pieces part{own};
      if (macro.parameters && has(*macro.parameters, token.text)) {
        part = in_new_contexts(arguments[std::ranges::find(*macro.parameters, token.text) - macro.parameters->begin()]);
        mark_edges(part, own, own);
      }
      made_ += std::max(1, count_of(part));
      if (made_ > limits::tokens_from_macros)
        in_.fail(call_, fmt::format("macros grow past the limit of {} tokens", limits::tokens_from_macros));
      std::ranges::move(part, std::back_inserter(replacement));
    }
    return replacement;
  }

  int new_context(std::string macro) {
    result_.map.macros.push_back(std::move(macro));
    return count_of(result_.map.macros) - 1;
  }

  Pieces in_new_contexts(Pieces argument) {
    std::map<int, int> renamed;
    for (Piece& piece : argument) {
      for (Marks* marks : {&piece.starts, &piece.ends}) {
        for (Mark& mark : *marks) {
          if (!renamed.contains(mark.context)) renamed[mark.context] = new_context(result_.map.macros[mark.context]);
          mark.context = renamed[mark.context];
        }
      }
    }
    return argument;
  }

  std::string_view text_;
  Scanner in_;
  Mode mode_ = Mode::frame;
  int depth_ = 0;  // of braces
  bool is_past_initial_state_ = false;
  std::map<std::string_view, Macro> macros_;
  Token call_;  // the token of the file that is being expanded
  int made_ = 0;
  std::size_t done_ = 0;
  Preprocessed result_;
};

}  // namespace

Preprocessed preprocess_c(std::string_view text, std::string_view file) {
  return contains(text, "#") ? Preprocessor(text, file).run() : Preprocessed{std::string(text)};
}

}  // namespace fenceline::language
