#include "base/support/errors.hpp"

#include <fmt/format.h>

#include "base/support/text.hpp"

namespace fenceline::inline base {

void throw_error(Error::Kind kind, const std::string& message) {
  if (kind == Error::Kind::bad_input) throw BadInput(message);
  if (kind == Error::Kind::limit) throw OverLimit(message);
  throw EnvironmentError(message);
}

void throw_within(const std::string& context, const Error& error) {
  throw_error(error.kind, context + ": " + error.what());
}

int exit_status_of(const std::exception& error) {
  return dynamic_cast<const std::logic_error*>(&error) ? status_of_own_bug : status_of_error;
}

void fail_assertion(const char* claim, const char* file, int line) {
  throw OwnBug(fmt::format("{} does not hold at {}:{}", claim, file_name_of(file), line));
}

}  // namespace fenceline::inline base
