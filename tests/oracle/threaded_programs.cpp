#include "threaded_programs.hpp"

#include <fmt/format.h>

#include <random>

#include "../harness.hpp"

namespace fenceline {
namespace {

constexpr const char* registers = "int r0 = 0; int r1 = 0; int r2 = 0;\n";

constexpr const char* program_prelude = R"(#include <pthread.h>
#include <semaphore.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
enum { relaxed, acquire = 2, release, acq_rel, seq_cst };
#define load atomic_load_explicit
#define store atomic_store_explicit
#define exchange atomic_exchange_explicit
#define fetch_add atomic_fetch_add_explicit
#define fetch_or atomic_fetch_or_explicit
#define cas(...) atomic_compare_exchange_strong_explicit(__VA_ARGS__, relaxed)
#define weak_cas(...) atomic_compare_exchange_weak_explicit(__VA_ARGS__, relaxed)
#define fence atomic_thread_fence
#define lock() pthread_mutex_lock(&m)
#define unlock() pthread_mutex_unlock(&m)
atomic_int x[1], y[1], z[1]; int d[1], kept[4][3];
pthread_mutex_t m = PTHREAD_MUTEX_INITIALIZER; pthread_cond_t c = PTHREAD_COND_INITIALIZER; sem_t s;
const struct timespec soon = {1700000000, 1000};
typedef void* Body(void*);
)";

constexpr const char* program_main = R"(int main(int count, char** words) {
  Body** bodies = all[atoi(words[1])];
  pthread_t threads[4];
  sem_init(&s, 0, 0);
  for (int t = 0; t < 4 && bodies[t]; t++) pthread_create(threads + t, 0, bodies[t], 0);
  for (int t = 0; t < 4 && bodies[t]; t++) pthread_join(threads[t], 0);
  for (int t = 0; t < 4 && bodies[t]; t++)
    for (int r = 0; r < 3; r++) printf("%d:r%d=%d; ", t, r, kept[t][r]);
  printf("[d]=%d; [x]=%d; [y]=%d; [z]=%d;", *d, *x, *y, *z);
}
)";

// In a step, @ is a location, $ another, # a value and % the number of a register. LOAD, STORE and ANY are orders.
Strings threads_of(unsigned seed, const Strings& steps, int threads, int length) {
  std::mt19937 random(seed);
  const auto pick = [&](const Strings& choices) { return choices[random() % choices.size()]; };
  const Strings locations = random() % 4 == 0 ? Strings{"x", "y", "z"} : Strings{"x", "y"};
  const bool is_strong = random() % 3 == 0;
  Strings bodies;
  for (int thread = 0; thread < threads; ++thread) {
    std::string body;
    for (int i = 0; i < length; ++i) {
      std::string step = pick(steps);
      const std::size_t place = random() % 4 == 0 ? random() : thread + i;
      for (const auto& [mark, text] : std::vector<std::pair<std::string, std::string>>{
               {"LOAD", pick({"relaxed", "acquire", "seq_cst", is_strong ? "seq_cst" : "relaxed"})},
               {"STORE", pick({"relaxed", "release", "seq_cst", is_strong ? "seq_cst" : "release"})},
               {"ANY", pick({"relaxed", "acquire", "release", "acq_rel", "seq_cst"})},
               {"@", locations[place % locations.size()]},
               {"$", locations[(place + 1) % locations.size()]},
               {"#", std::to_string(1 + random() % 2)},
               {"%", std::to_string(i)}})
        step = replace_all(step, mark, text);
      body += step + "\n";
    }
    bodies.push_back(body);
  }
  return bodies;
}

Strings with_accesses(Strings steps) {
  steps.insert(steps.end(), 3, "store(@, #, STORE);");
  steps.insert(steps.end(), 2, "r% = load(@, LOAD);");
  return steps;
}

}  // namespace

Strings straight_threads(unsigned seed) {
  const int threads = 2 + static_cast<int>(seed % 3);
  return threads_of(seed,
                    with_accesses({"fence(seq_cst); r% = load(@, LOAD);", "fence(seq_cst); store(@, #, STORE);",
                                   "r% = load(@, LOAD); fence(ANY);", "fence(ANY); store(@, r0 + #, relaxed);",
                                   "r% = fetch_add(@, #, ANY);", "r% = exchange(@, #, ANY);", "cas(@, &r%, #, ANY);",
                                   "if (r0 == 0) { store(@, #, STORE); }"}),
                    threads, threads == 2 ? 3 : 2);
}

Strings racy_threads(unsigned seed) {
  return threads_of(seed,
                    with_accesses({"if (load(@, LOAD) == #) { r% = *d; }", "if (load(@, LOAD) == 1) { *d = #; }",
                                   "if (exchange(@, 2, ANY) == 1) { fence(acquire); *d = 3; }",
                                   "if (cas(x, &r%, 2, ANY)) { *d = *d + 1; store(x, 0, STORE); }",
                                   "fence(release); store(@, 1, relaxed);"}),
                    2 + static_cast<int>(seed % 2), 3 - static_cast<int>(seed % 2));
}

Strings looping_threads(unsigned seed) {
  return threads_of(
      seed,
      with_accesses(with_accesses(
          {"while (load(@, LOAD) == 0) { }", "while (load(@, LOAD) == 0) { r% = 1; }",
           "while (load(@, LOAD) == 1 && load($, LOAD) == 0) { fence(ANY); }",
           "while (load(@, LOAD) == 0) { r% = *d; r% = 0; }", "if (load(@, LOAD) == 2) { *d = 1; }",
           "while (r% < 2 && load(@, LOAD) == 0) { r% = r% + 1; }", "while (fetch_or(@, 0, ANY) == 0) { }",
           "while (exchange(z, 1, ANY) == 1) { } store(z, 0, STORE);",
           "do { r% = load(@, LOAD); } while (!weak_cas(@, &r%, r% + 1, ANY));",
           "r% = load(@, LOAD); while (!weak_cas(@, &r%, r% + 1, ANY)) { }",
           "do { r% = load(@, LOAD); store(z, r%, STORE); } while (!cas(@, &r%, #, ANY));",
           "do { r% = load(@, LOAD); r2 = load($, LOAD); } while (load(@, LOAD) != r%);",
           "while (load(@, LOAD) == 0) { r% = load($, LOAD); }"})),
      seed % 4 == 0 ? 3 : 2, seed % 4 == 0 ? 2 : 3);
}

Strings blocking_threads(unsigned seed) {
  return threads_of(
      seed,
      {"lock(); r% = ++*d; unlock();", "lock(); ++*d; pthread_cond_signal(&c); unlock();",
       "lock(); ++*d; unlock(); pthread_cond_broadcast(&c);", "lock(); ++*d; pthread_cond_broadcast(&c); unlock();",
       "lock(); while (*d == 0) pthread_cond_wait(&c, &m); r% = *d; unlock();",
       "lock(); if (*d == 0) r% = pthread_cond_timedwait(&c, &m, &soon); r% += *d; unlock();",
       "for (; r% == 0; unlock()) { lock(); r% = *d; }", "if (pthread_mutex_trylock(&m) == 0) { r% = ++*d; unlock(); }",
       "while (pthread_mutex_trylock(&m) != 0) { } r% = load(@, LOAD); ++*d; unlock();",
       "store(@, #, STORE); sem_post(&s);", "r% = sem_trywait(&s); r2 += load(@, LOAD);",
       "r% = sem_timedwait(&s, &soon);", "store(@, #, STORE);"},
      2 + static_cast<int>(seed % 2), 2);
}

std::string as_litmus(const Strings& threads) {
  Strings bodies;
  std::string observed = "d; x; y; z;";
  for (const std::string& body : threads) {
    observed += fmt::format(" {0}:r0; {0}:r1; {0}:r2;", bodies.size());
    bodies.push_back(registers + body);
  }
  return c_test(bodies, "locations [" + observed + "]\nexists (x=99)");
}

std::string as_program(const std::vector<Strings>& all) {
  std::string text = program_prelude;
  std::string table = "Body* all[][4] = {\n";
  for (std::size_t i = 0; i < all.size(); ++i) {
    Strings names;
    for (const std::string& body : all[i]) {
      const std::size_t thread = names.size();
      names.push_back(fmt::format("body_{}_{}", i, thread));
      text += fmt::format(
          "void* {0}(void* none) {{\n{1}{2}kept[{3}][0] = r0; kept[{3}][1] = r1; kept[{3}][2] = r2;\n"
          "return none; }}\n",
          names.back(), registers, body, thread);
    }
    table += "{" + join(names, ", ") + "},\n";
  }
  return text + table + "};\n" + program_main;
}

}  // namespace fenceline
