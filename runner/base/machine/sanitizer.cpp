#include "base/machine/sanitizer.hpp"

#include <dlfcn.h>

namespace fenceline::inline base {
namespace {

using Annotation = void (*)(void*);

// Null unless the program has ThreadSanitizer.
const auto release = reinterpret_cast<Annotation>(dlsym(RTLD_DEFAULT, "__tsan_release"));
const auto acquire = reinterpret_cast<Annotation>(dlsym(RTLD_DEFAULT, "__tsan_acquire"));

}  // namespace

void tell_sanitizer_of_release(void* token) {
  if (release) release(token);
}

void tell_sanitizer_of_acquire(void* token) {
  if (acquire) acquire(token);
}

}  // namespace fenceline::inline base
