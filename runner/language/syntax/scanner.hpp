// Cuts a .litmus file into tokens, and words its errors.
#pragma once

#include <string>
#include <vector>

#include "base/support/errors.hpp"
#include "language/ir/value.hpp"

namespace fenceline::language {

struct Token {
  enum class Kind : std::uint8_t { end, word, number, symbol, quoted };

  Kind kind = Kind::end;
  std::string_view text;
  std::size_t offset = 0;
  int line = 1;
};

struct Comment {
  std::string text;
  int line = 0;
};

// Invariant: peek() is the next token, and the comments before it wait in take_comments().
class Scanner {
 public:
  // In C code, "(*x)" is a dereference; in the frame around it, "(*" always opens a comment.
  enum class Mode : std::uint8_t { frame, c_code, assembly };

  Scanner(std::string_view text, std::string_view file);

  const Token& peek() const { return next_; }
  Token peek_second() const;
  // Reads the token after the one it returns in the given mode.
  Token take(Mode mode);
  Token take() { return take(mode_); }
  // The raw text from the next token up to one of the characters.
  std::string_view take_until(std::string_view stops);
  std::vector<Comment> take_comments();
  int last_line() const { return last_line_; }
  // The token that was taken last.
  std::size_t last_end() const { return last_.offset + last_.text.size(); }
  const Token& last() const { return last_; }

  bool at(std::string_view text) const { return next_.text == text; }
  // A word and one colon, in C.
  bool at_label() const;
  bool accept(std::string_view text);
  bool accept_any_case(std::string_view lower_case_word);
  void expect(std::string_view text);
  Token expect_word(std::string_view what);
  // With an optional sign. A leading 0 means octal only in C code.
  Value expect_number();

  InputPlace place_of(const Token& token) const;
  // Throws BadInput, with the line and a caret after the message.
  [[noreturn]] void fail(const Token& token, std::string_view message) const;
  [[noreturn]] void fail_expected(std::string_view what) const;
  [[noreturn]] void refuse(const Token& token, std::string_view construct) const;
  // Names the first token of a line.
  Token token_at_line(int line) const;

  // Counts recursion, so that deep nesting is refused and does not overflow the stack.
  class Nesting {
   public:
    explicit Nesting(Scanner& scanner);
    Nesting(const Nesting&) = delete;
    Nesting& operator=(const Nesting&) = delete;
    ~Nesting() { --scanner_.depth_; }

   private:
    Scanner& scanner_;
  };

 private:
  Scanner(const Scanner& other, std::size_t position);
  void advance();
  bool skip_comment();
  void move_to(std::size_t position);
  Token here() const { return {Token::Kind::symbol, text_.substr(position_, 1), position_, line_}; }

  std::string_view text_;
  std::string_view file_;
  std::size_t position_ = 0;
  int line_ = 1;
  int last_line_ = 1;
  Token last_;
  int depth_ = 0;
  Mode mode_ = Mode::frame;
  Token next_;
  std::vector<Comment> comments_;
};

}  // namespace fenceline::language
