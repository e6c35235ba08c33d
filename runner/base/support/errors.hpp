// What can go wrong, as types. The exit status follows from the type.
#pragma once

#include <stdexcept>
#include <string>

namespace fenceline::inline base {

// Something that a user can act on. A command that has other work may report one, and go on.
struct Error : std::runtime_error {
  enum class Kind : unsigned char { bad_input, limit, environment };
  Kind kind;

 protected:
  Error(Kind its_kind, const std::string& message) : std::runtime_error(message), kind(its_kind) {}
};

// Lines and columns count from 1, and 0 stands for none.
struct InputPlace {
  std::string file;  // empty for the command line
  int line = 0;
  int column = 0;
};

// "file:line:column", as far as it is known.
inline std::string place_text(const InputPlace& place) {
  std::string text = place.file;
  for (const int number : {place.line, place.column})
    if (number > 0) text += ":" + std::to_string(number);
  return text;
}

// A file or an argument is wrong.
struct BadInput : Error {
  explicit BadInput(const std::string& message) : Error(Kind::bad_input, message) {}
  BadInput(const InputPlace& where, const std::string& message)
      : Error(Kind::bad_input, place_text(where) + ": " + message), place(where) {}
  InputPlace place;
};

// The input is fine, but larger than a stated limit.
struct OverLimit : Error {
  explicit OverLimit(const std::string& message) : Error(Kind::limit, message) {}
};

// The machine, its files or its tools cannot do what was asked.
struct EnvironmentError : Error {
  explicit EnvironmentError(const std::string& message) : Error(Kind::environment, message) {}
};

// Throws an error of the same kind, with its message behind "context: ".
[[noreturn]] void throw_within(const std::string& context, const Error& error);
[[noreturn]] void throw_error(Error::Kind kind, const std::string& message);

// A fault in fenceline. It is no Error, so that no command reports it and goes on to a verdict.
struct OwnBug : std::logic_error {
  explicit OwnBug(const std::string& message)
      : std::logic_error("a bug in fenceline, so there is no result; please report it: " + message) {}
};

constexpr int status_of_error = 2;
constexpr int status_of_own_bug = 70;  // sysexits.h calls it EX_SOFTWARE

// The standard library's own exceptions count too: a logic_error is our fault, and the others are the environment's.
int exit_status_of(const std::exception& error);

[[noreturn, gnu::cold]] void fail_assertion(const char* claim, const char* file, int line);

// It is checked in every build: a wrong verdict costs more than a comparison does.
#define FENCELINE_ASSERT(claim) ((claim) ? void() : ::fenceline::fail_assertion(#claim, __FILE__, __LINE__))

}  // namespace fenceline::inline base
