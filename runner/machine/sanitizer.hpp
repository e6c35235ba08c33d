// A user's ThreadSanitizer cannot see the atomics of a library that was built without it, and must be told of them.
#pragma once

namespace fenceline {

void tell_sanitizer_of_release(void* token);
void tell_sanitizer_of_acquire(void* token);

}  // namespace fenceline
