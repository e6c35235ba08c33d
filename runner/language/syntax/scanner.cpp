#include "language/syntax/scanner.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <utility>

#include "base/support/lookup.hpp"
#include "base/support/text.hpp"
#include "language/syntax/limits.hpp"

namespace fenceline::language {
namespace {

constexpr auto npos = std::string_view::npos;
constexpr std::array<std::string_view, 23> two_character_symbols{
    "/\\", "\\/", "=>", "==", "!=", "<=", ">=", "<<", ">>", "<>", "&&", "++",
    "--",  "+=",  "-=", "*=", "&=", "^=", "||", "|=", "/=", "%=", "->"};

bool begins_with_two_character_symbol(std::string_view text) {
  const auto matches = [&](std::string_view symbol) { return symbol[0] == text[0] && symbol[1] == text[1]; };
  return text.size() >= 2 && std::ranges::any_of(two_character_symbols, matches);
}

bool is_digit(char c) { return c >= '0' && c <= '9'; }
bool is_word_character(char c) { return is_digit(c) || c == '_' || ((c | 0x20) >= 'a' && (c | 0x20) <= 'z'); }
bool is_space(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }

// No C expression ends in "*)", so the closing bracket tells a comment from a dereference. A comment with a stray
// bracket in it, such as "(* a) b *)", is told by ending on its own line.
bool opens_comment_in_c(std::string_view text) {
  text = text.substr(0, 4096);
  int depth = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    depth += (text[i] == '(') - (text[i] == ')');
    if (depth > 0) continue;
    const std::string_view line = text.substr(0, text.find('\n'));
    const auto close = line.find("*)", 2);
    return text[i - 1] == '*' ||
           (is_space(text[2]) && close != npos && line.find("(*", 2) > close && line.find("//") > close);
  }
  return contains(text, "*)");
}

// Comments of this kind nest, but a "(*x)" quoted inside one opens nothing.
std::size_t end_of_bracket_comment(std::string_view text) {
  int depth = 1;
  for (std::size_t i = 2; i + 1 < text.size(); ++i) {
    if (text[i] == '*' && text[i + 1] == ')') {
      if (--depth == 0) return i;
    } else if (text[i] == '(' && text[i + 1] == '*') {
      const bool spaced = i + 2 < text.size() && is_space(text[i + 2]);
      depth += spaced || opens_comment_in_c(text.substr(i, 200));
      ++i;
    }
  }
  return npos;
}

bool hides_next_line(std::string_view comment, std::size_t end) {
  if (end == comment.size() || !trim(comment.substr(0, end)).ends_with('\\')) return false;
  const std::string_view next = trim(comment.substr(end + 1, comment.find('\n', end + 1) - end - 1));
  return !next.empty() && !next.starts_with("//");
}

// Papers and word processors have signs of their own.
std::string hint_for(std::string_view sign) {
  constexpr std::array<std::array<std::string_view, 2>, 13> plain_spellings{{{"∧", "/\\"},
                                                                             {"∨", "\\/"},
                                                                             {"¬", "~"},
                                                                             {"∼", "~"},
                                                                             {"−", "-"},
                                                                             {"–", "-"},
                                                                             {"≠", "!="},
                                                                             {"≤", "<="},
                                                                             {"≥", ">="},
                                                                             {"∗", "*"},
                                                                             {"⇒", "=>"},
                                                                             {"∃", "exists"},
                                                                             {"∀", "forall"}}};
  for (const auto& [pasted, plain] : plain_spellings)
    if (sign == pasted) return fmt::format("; for the typographic '{}', write {}", pasted, plain);
  return "";
}

std::size_t start_of_line(std::string_view text, std::size_t offset) {
  return offset == 0 ? 0 : text.rfind('\n', offset - 1) + 1;
}

}  // namespace

Scanner::Scanner(std::string_view text, std::string_view file) : text_(text), file_(file) { advance(); }

Scanner::Scanner(const Scanner& other, std::size_t position)
    : text_(other.text_), file_(other.file_), position_(position), line_(other.line_), mode_(other.mode_) {
  advance();
}

Token Scanner::peek_second() const { return Scanner(*this, position_).peek(); }

void Scanner::move_to(std::size_t position) {
  position = std::min(position, text_.size());
  line_ += static_cast<int>(std::count(text_.begin() + position_, text_.begin() + position, '\n'));
  position_ = position;
}

bool Scanner::skip_comment() {
  const std::string_view rest = text_.substr(position_);
  std::size_t end = 0;
  std::size_t closer = 2;
  if (rest.starts_with("//")) {
    end = std::min(rest.find('\n'), rest.size());
    closer = 0;
    if (mode_ == Mode::c_code && hides_next_line(rest, end))
      refuse(here(), "a // comment that ends in a backslash, which hides the next line from C but not from herd7");
  } else if (rest.starts_with("/*")) {
    end = rest.find("*/", 2);
  } else if (rest.starts_with("(*") && (mode_ != Mode::c_code || opens_comment_in_c(rest))) {
    end = end_of_bracket_comment(rest);
    // herd7 skips all that stands before the initial state, so some files never close a comment there.
    if (end == npos && text_.find('{') > position_) {
      end = rest.find("\n{");
      closer = 0;
    }
  } else {
    return false;
  }
  if (end == npos) fail(here(), "this comment is never closed");
  comments_.push_back({std::string(rest.substr(2, end - 2)), line_});
  move_to(position_ + end + closer);
  return true;
}

void Scanner::advance() {
  do {
    for (; position_ < text_.size() && is_space(text_[position_]); ++position_) line_ += text_[position_] == '\n';
  } while (skip_comment());

  // Nothing that we read depends on a namespace.
  if (mode_ != Mode::assembly && text_.substr(position_).starts_with("std::"))
    position_ += std::string_view("std::").size();
  const std::string_view rest = text_.substr(position_);
  next_ = here();
  std::size_t length = 1;
  if (rest.empty()) {
    // Points just past the last thing written, not at a blank line.
    const std::size_t end = text_.find_last_not_of(" \t\n") + 1;
    next_ = {Token::Kind::end, {}, end, line_ - static_cast<int>(std::count(text_.begin() + end, text_.end(), '\n'))};
    return;
  }
  const auto continues_word = [&](char c) { return is_word_character(c) || (c == '.' && mode_ == Mode::assembly); };
  if (continues_word(rest[0])) {
    next_.kind = is_digit(rest[0]) ? Token::Kind::number : Token::Kind::word;
    while (length < rest.size() && continues_word(rest[length])) ++length;
  } else if (rest[0] == '"' && rest.find('"', 1) != npos) {
    next_.kind = Token::Kind::quoted;
    length = rest.find('"', 1) + 1;
  } else if (mode_ == Mode::c_code && (rest.starts_with("<<=") || rest.starts_with(">>="))) {
    length = 3;
  } else if (begins_with_two_character_symbol(rest) && !(rest[0] == '|' && mode_ != Mode::c_code)) {
    length = 2;
  } else {
    while (length < rest.size() && (rest[length] & 0xC0) == 0x80) ++length;
  }
  next_.text = rest.substr(0, length);
  move_to(position_ + length);
}

Token Scanner::take(Mode mode) {
  const Token taken = next_;
  mode_ = mode;
  last_line_ = taken.line;
  last_ = taken;
  advance();
  return taken;
}

std::string_view Scanner::take_until(std::string_view stops) {
  const std::size_t start = next_.offset;
  if (next_.kind == Token::Kind::end) return {};
  position_ = start;
  last_line_ = line_ = next_.line;
  move_to(text_.find_first_of(stops, start + 1));
  const std::string_view taken = text_.substr(start, position_ - start);
  advance();
  return taken;
}

std::vector<Comment> Scanner::take_comments() { return std::exchange(comments_, {}); }

bool Scanner::at_label() const {
  const std::string_view rest = text_.substr(std::min(text_.find_first_not_of(" \t", position_), text_.size()));
  return next_.kind == Token::Kind::word && rest.starts_with(':') && !rest.starts_with("::");
}

bool Scanner::accept(std::string_view text) {
  if (!at(text)) return false;
  take();
  return true;
}

bool Scanner::accept_any_case(std::string_view lower_case_word) {
  return next_.text.size() == lower_case_word.size() && lower_case(next_.text) == lower_case_word && accept(next_.text);
}

void Scanner::expect(std::string_view text) {
  if (!accept(text)) fail_expected(fmt::format("'{}'", text));
}

Token Scanner::expect_word(std::string_view what) {
  if (next_.kind != Token::Kind::word) fail_expected(what);
  return take();
}

Value Scanner::expect_number() {
  const bool negative = accept("-");
  if (next_.kind != Token::Kind::number) fail_expected("a number");
  std::string digits = lower_case(next_.text);
  digits.erase(digits.find_last_not_of("ul") + 1);
  const bool octal = mode_ == Mode::c_code && digits.starts_with('0');
  const int base = octal ? 8 : 10;
  const auto magnitude = digits.starts_with("0x") ? parse_unsigned(digits.substr(2), 16) : parse_unsigned(digits, base);
  if (!magnitude) fail_expected("a number that fits in 64 bits");
  take();
  return static_cast<Value>(negative ? -*magnitude : *magnitude);
}

InputPlace Scanner::place_of(const Token& token) const {
  const std::size_t start = start_of_line(text_, token.offset);
  return {printable(file_), token.line, static_cast<int>(display_width(text_.substr(start, token.offset - start))) + 1};
}

void Scanner::fail(const Token& token, std::string_view message) const {
  constexpr std::size_t context = 120;
  const std::size_t start =
      std::max(start_of_line(text_, token.offset), token.offset - std::min(token.offset, context));
  const std::size_t end = std::min(text_.find('\n', token.offset), token.offset + context);
  const std::string indent(display_width(text_.substr(start, token.offset - start)), ' ');
  throw BadInput(place_of(token), printable(fmt::format("{}{}\n  {}\n  {}^", message, hint_for(token.text),
                                                        text_.substr(start, end - start), indent)));
}

void Scanner::fail_expected(std::string_view what) const {
  const std::string found =
      next_.kind == Token::Kind::end ? "the end of the file" : fmt::format("'{}'", next_.text.substr(0, 40));
  fail(next_, fmt::format("expected {}, found {}", what, found));
}

void Scanner::refuse(const Token& token, std::string_view construct) const {
  fail(token, fmt::format("not supported: {}", construct));
}

Token Scanner::token_at_line(int line) const {
  std::size_t offset = 0;
  for (int i = 1; i < line; ++i) offset = text_.find('\n', offset) + 1;
  return {Token::Kind::symbol, {}, std::min(text_.find_first_not_of(" \t", offset), text_.size()), line};
}

Scanner::Nesting::Nesting(Scanner& scanner) : scanner_(scanner) {
  if (scanner.depth_ >= limits::nesting)
    scanner.fail(scanner.peek(), fmt::format("this is nested deeper than the limit of {}", limits::nesting));
  ++scanner.depth_;
}

}  // namespace fenceline::language
