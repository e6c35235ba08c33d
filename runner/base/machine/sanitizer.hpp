// A user's ThreadSanitizer cannot see the atomics of a library that was built without it, and must be told of them.
#pragma once

namespace fenceline::inline base {

void tell_sanitizer_of_release(void* token);
void tell_sanitizer_of_acquire(void* token);

}  // namespace fenceline::inline base
