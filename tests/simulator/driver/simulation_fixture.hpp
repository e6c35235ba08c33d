// Small C programs of two threads, checked with the compiler that is the test's parameter.
#pragma once

#include "harness.hpp"
#include "record/file/json_codec.hpp"

namespace fenceline {

constexpr const char* c_prelude = R"(#include <assert.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <threads.h>
#define relaxed memory_order_relaxed
#define load(x) atomic_load_explicit(&x, relaxed)
#define store(x, value) atomic_store_explicit(&x, value, relaxed)
atomic_int x, y; int a, b; mtx_t m, n; char text[99];
)";

class SimulatedProgram : public Shell, public testing::WithParamInterface<const char*> {
 protected:
  void SetUp() override {
    if (!CAN_SIMULATE) GTEST_SKIP() << "this build has no simulation";
    if (run(std::string("command -v ") + GetParam()).status != 0) GTEST_SKIP() << "it needs " << GetParam();
  }

  Reply ask(const std::string& words) const { return run(fmt::format("CXX={} fenceline {}", GetParam(), words)); }

  // The threads stand on lines 10 and 11.
  void write_threads(const std::string& first, const std::string& second, const std::string& after = "") const {
    write("p.c", fmt::format("{}int first(void* p) {{ {} return 0; }}\nint second(void* p) {{ {} return 0; }}\n"
                             "int main() {{ void* p = calloc(1, 8); thrd_t t; thrd_create(&t, first, p); second(p); "
                             "thrd_join(t, 0); {} }}\n",
                             c_prelude, first, second, after));
  }

  // `flags` stand last.
  Json check_of(const std::string& flags) const {
    return Json::parse(ask("check --format json " + flags).out)["checks"][0];
  }

  std::string failure_of(const std::string& first, const std::string& second, const std::string& after = "",
                         int executions = 1000) const {
    write_threads(first, second, after);
    const Reply reply = ask(fmt::format("check p.c --format json -n {}", executions));
    if (reply.status == 2) return "stop: " + reply.out + reply.err;
    const Json failure = Json::parse(reply.out)["checks"][0]["failure"];
    EXPECT_EQ(reply.status, failure.is_null() ? 0 : 1);
    return failure.is_null() ? "none" : failure.get<std::string>();
  }
};

}  // namespace fenceline
