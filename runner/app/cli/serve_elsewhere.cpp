#include <unistd.h>

#include <cerrno>
#include <cstring>

#include "app/cli/serve.hpp"
#include "base/machine/parts.hpp"
#include "base/support/errors.hpp"

namespace fenceline::app {

int serve(const Arguments& arguments) {
  Strings words{require_part(classroom_part).string(), "serve"};
  words.insert(words.end(), arguments.as_typed.begin(), arguments.as_typed.end());
  std::vector<char*> pointers;
  for (std::string& word : words) pointers.push_back(word.data());
  pointers.push_back(nullptr);
  execv(pointers[0], pointers.data());
  throw EnvironmentError("cannot start '" + words[0] + "': " + std::strerror(errno));
}

}  // namespace fenceline::app
