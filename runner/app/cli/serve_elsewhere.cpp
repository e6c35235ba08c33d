#include <unistd.h>

#include <cerrno>
#include <cstring>

#include "app/cli/serve.hpp"
#include "base/machine/parts.hpp"
#include "base/support/errors.hpp"

namespace fenceline::app {

namespace {

[[noreturn]] void hand_over(const char* command, const Arguments& arguments) {
  Strings words{require_part(classroom_part).string(), command};
  words.insert(words.end(), arguments.as_typed.begin(), arguments.as_typed.end());
  std::vector<char*> pointers;
  for (std::string& word : words) pointers.push_back(word.data());
  pointers.push_back(nullptr);
  execv(pointers[0], pointers.data());
  throw EnvironmentError("cannot start '" + words[0] + "': " + std::strerror(errno));
}

}  // namespace

int serve(const Arguments& arguments) { hand_over("serve", arguments); }
int demo_on_the_web(const Arguments& arguments) { hand_over("demo", arguments); }

}  // namespace fenceline::app
