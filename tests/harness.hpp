// What several test files share: tests, and the built program in a folder of its own.
#pragma once

#include <gtest/gtest.h>

#include <algorithm>
#include <string>

#include "base/support/files.hpp"
#include "folders.hpp"
#include "language/ir/variant.hpp"
#include "record/record.hpp"

namespace fenceline {

language::Test parsed(std::string_view text);
language::Test from_catalogue(std::string_view name, Variant variant = {});
std::string project_file(const std::string& path);

testing::AssertionResult mentions(std::string_view text, std::string_view part);
// From the first row of data.
std::string csv_field(const std::string& csv, const std::string& column);

// A C test in few words: `load(x, acquire)`, `store(x, 1, release)`, `exchange`, `fetch_add`, `cas(x, &e, 1, order)`,
// `weak_cas` and `fence(order)`. Every thread has the atomics x, y and z, and the plain d.
std::string c_test(const Strings& threads, const std::string& condition);

// What the call throws, or nothing.
template <class Call>
std::string error_of(Call call) {
  try {
    call();
  } catch (const std::runtime_error& error) {
    return error.what();
  }
  return "";
}

// A shell command: headless Chromium, which can reach nothing but loopback, and stops by itself.
constexpr const char* chromium =
    "HOME=$PWD within 120 chromium --headless --disable-gpu --disable-quic --no-first-run --disable-sync "
    "--disable-background-networking --disable-component-update --user-data-dir=profile "
    "--host-resolver-rules='MAP * ~NOTFOUND, EXCLUDE 127.0.0.1' $([ $(id -u) = 0 ] && echo --no-sandbox) ";

struct Reply {
  int status = 0;
  std::string out;
  std::string err;
};

// Runs shell commands in a new folder, with `fenceline` on the PATH and an empty cache. They must suit the bash 3.2 of
// macOS. It has no `timeout`, so `within SECONDS COMMAND...` stands for that.
class Shell : public testing::Test {
 protected:
  Shell();
  Reply run(const std::string& command) const;
  // Empty if the browser can be used.
  std::string why_no_chromium() const;
  // Of `fenceline run`, which must succeed.
  Results results_of(const std::string& arguments) const;
  void write(const std::string& name, std::string_view text) const;
  std::string read(const std::string& name) const;
  const fs::path& folder() const { return folder_.path(); }

 private:
  ScratchFolder folder_;
};

// Empty if two real cores are free for a test.
std::string why_no_idle_cores();

// For whatever must see threads run at the same time. CTest runs a suite alone if its name ends in OnIdleCores.
template <class Fixture = Shell>
class OnIdleCores : public Fixture {
 protected:
  void SetUp() override {
    const std::string_view suite = testing::UnitTest::GetInstance()->current_test_suite()->name();
    ASSERT_TRUE(suite.ends_with("OnIdleCores")) << suite;
    if (const std::string reason = why_no_idle_cores(); !reason.empty()) GTEST_SKIP() << reason;
    Fixture::SetUp();
  }
};

}  // namespace fenceline
