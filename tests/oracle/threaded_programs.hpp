// Seeded programs of several threads, for holding proofs against other answers.
#pragma once

#include "base/support/text.hpp"

namespace fenceline {

// Each gives the threads' bodies in the few words of c_test. They leave their results in r0, r1 and r2.
Strings straight_threads(unsigned seed);
// These also use the plain d, so some have a race.
Strings racy_threads(unsigned seed);
// With spins, retries and bounded loops. Some wait for ever.
Strings looping_threads(unsigned seed);
// With a mutex m, a condition variable c, a semaphore s and timeouts, which the checker does not read.
Strings blocking_threads(unsigned seed);

std::string as_litmus(const Strings& threads);
// One C program. Its argument picks which threads to run, and it prints their final state as the checker does.
std::string as_program(const std::vector<Strings>& all);

}  // namespace fenceline
