// `fenceline serve`: its modules, its guards, and the real page in Chromium. Everything stays on loopback.
#include <fmt/format.h>

#include <random>

#include "app/web/scripts.hpp"
#include "base/support/lookup.hpp"
#include "harness.hpp"
#include "random_tests.hpp"
#include "record/file/result_file.hpp"

namespace fenceline {
namespace {

std::string upload(const std::string& name, const std::string& state, int iterations = 5) {
  return fmt::format(R"({{"format":"fenceline-results","version":1,
    "machine":{{"arch":"aarch64","cpu":"x","emulated":false,"name":"{}"}},
    "runs":[{{"test":"MP","order":"relaxed","fence":"none","iterations":{},"forbidden":0,"verdict":"guaranteed",
              "outcomes":[{{"state":"{}","count":5,"forbidden":false}}]}}]}})",
                     name, iterations, state);
}

class Serve : public Shell {
 protected:
  void SetUp() override {
    if (!CAN_SERVE) GTEST_SKIP() << "this build has no server";
    write("good.json", upload("../<b>Ann</b>\\u001b[2J", "1:r0=1; 1:r1=0;"));
  }

  Reply script(const std::string& lines) const { return run(helpers + lines); }
};

class Browser : public Serve {
 protected:
  void SetUp() override {
    Serve::SetUp();
    if (const std::string reason = why_no_chromium(); !reason.empty()) GTEST_SKIP() << reason;
  }

  Results joined(const std::string& tests, const std::string& flags = "") {
    const Reply reply = script("serve " + tests + "\n" + chromium + flags +
                               R"( --remote-debugging-port=0 "$url#start" 2>/dev/null &
                               await 'ls saved/device-*.json >/dev/null 2>&1'; cat saved/device-*.json)");
    EXPECT_EQ(reply.status, 0) << reply.err;
    return read_results(reply.out, "the saved file");
  }
};

TEST_F(Serve, EveryModuleOfTheCatalogueIsValid) {
  if (run("command -v wasm-validate").status != 0) GTEST_SKIP() << "it needs wabt";
  write("split.py", R"(import json
for i, variant in enumerate(json.load(open('site/plan.json'))['variants']):
    open(f'{i}.wasm', 'wb').write(bytes(variant['module']))
)");
  const Reply reply = run(R"(fenceline serve basics locks coordination --export site >/dev/null && python3 split.py &&
    for file in *.wasm; do wasm-validate --enable-threads "$file" || exit; done && ls *.wasm | wc -l)");
  ASSERT_EQ(reply.status, 0) << reply.err;
  EXPECT_GT(std::stoi(reply.out), 80);
}

TEST_F(Serve, NeverRunsSomethingStrongerUnderAWeakerName) {
  EXPECT_TRUE(mentions(run("fenceline serve --export site").out, "Each device runs 16 variants"));
  for (const char* variant : {"MP --order acq_rel", "fetch-add --order relaxed", "SB --fence acq_rel"}) {
    const Reply reply = run(fmt::format("fenceline serve {} --export site", variant));
    EXPECT_EQ(reply.status, 2) << variant;
    EXPECT_TRUE(mentions(reply.err, "WebAssembly"));
  }
}

TEST_F(Serve, WorksOutTheVerdictItselfAndKeepsNamesAsText) {
  const Reply reply = script(R"(serve MP -t 20ms; status --data-binary @good.json "${url}result"; ls saved)");
  EXPECT_TRUE(mentions(reply.out, "200 device-b-ann-b-2j-"));
  const Results saved = read_results(read("answer"), "the answer");
  EXPECT_EQ(saved.runs.at(0).verdict, Verdict::seen);
  EXPECT_EQ(saved.runs.at(0).forbidden, 5U);
  EXPECT_FALSE(mentions(read("served"), "\x1b[2J"));
}

TEST_F(Serve, RefusesBadRequestsAndChangesNothing) {
  write("sum.json", upload("", "1:r0=1; 1:r1=0;", 6));
  write("state.json", upload("", "9:z=1;"));
  write("deep.json", "{\"a\":" + std::string(100'000, '['));
  write("big.json", "{" + std::string(2'000'000, ' '));
  const Reply reply = script(R"(serve MP -t 20ms
    status "${url%/*/}/"; status --path-as-is "${url}../good.json"; status "${url}host/host.json"
    for file in sum state deep big; do status --data-binary @$file.json "${url}result"; done; ls saved)");
  EXPECT_EQ(reply.out, "404 404 404 400 422 400 413 host\n");
}

TEST_F(Serve, SavesAWholeClassPastStalledClients) {
  const Reply reply = script(R"(serve MP -t 20ms; port=${url##*:}
    for fd in $(seq 20 39); do eval "exec $fd<>/dev/tcp/127.0.0.1/${port%%/*}"; printf 'POST /' >&$fd; done
    status -Z --parallel-immediate --parallel-max 200 --data-binary @good.json "${url}result?device=[1-200]" >/dev/null
    ls saved/*.json | wc -l; fenceline compare saved)");
  EXPECT_TRUE(mentions(reply.out, "200\n"));
  EXPECT_TRUE(mentions(reply.out, "200 ARM browsers"));
  for (const std::string& line : split_lines(reply.out)) EXPECT_LE(display_width(line), 100U) << line;
}

TEST_F(Serve, ARestartKeepsTheAddressTheCertificateAndEachDevice) {
  const Reply reply = script(R"(send() { status --data-binary @good.json "${url}result?device=one"; }
    serve MP -t 20ms --listen 127.0.0.1; send; fenceline serve MP -o saved; mv served first; kill $!; wait $!
    while curl --noproxy '*' -sk -o /dev/null "$url"; do sleep 0.1; done
    serve MP -t 20ms --listen 127.0.0.1; send; cmp <(grep -v Saved first) <(grep -v Saved served)
    ls saved/*.json saved/host/* | wc -l)");
  EXPECT_EQ(split_words(reply.out), (Strings{"200", "200", "3"}));
  EXPECT_TRUE(mentions(reply.err, "another server is using 'saved'"));
}

TEST_F(Serve, OneMadeUpUploadStandsByItself) {
  write("calm.json", upload("calm", "1:r0=1; 1:r1=1;"));
  const Reply reply = script(R"(serve MP -t 20ms; status --data-binary @calm.json "${url}result?device=[1-3]"
    status --data-binary @good.json "${url}result"; fenceline compare saved)");
  EXPECT_TRUE(mentions(reply.out, "3 ARM browsers"));
}

// The second thread reads one location again and again: by name, through an index that is slow to work out, and in a
// loop.
std::string rereading_test(unsigned seed) {
  std::mt19937 random(seed);
  const auto pick = [&](const Strings& choices) { return choices[random() % choices.size()]; };
  std::string reads;
  for (int i = 1; i <= 3; ++i)
    reads += fmt::format("int r{} = {}; ", i,
                         pick({"GET(a[0])", "GET(a[0])", "GET(a[r0 / d / d / d / d / d / d / d / d])", "GET(a[r0 & 2])",
                               "GET(a[1])", "atomic_load(&a[0])"}));
  return fmt::format(R"(C reread{}
{{ int a[3] = {{0, 0, 2}}; }}
#define GET(v) atomic_load_explicit(&v, memory_order_relaxed)
#define PUT(v, n) atomic_store_explicit(&v, n, memory_order_relaxed)
P0 (atomic_int* a) {{ {} {} }}
P1 (atomic_int* a) {{ int d = GET(a[2]); int r0 = GET(a[0]); {} {} }}
locations [1:r1; 1:r2; 1:r3;] exists (1:r0=1))",
                     seed, pick({"PUT(a[0], 1);", "PUT(a[1], 1); PUT(a[0], 1);"}),
                     pick({"", "PUT(a[1], 2);", "atomic_fetch_add(&a[1], 1);"}),
                     pick({"", "PUT(a[1], 3);", "for (int i = 0; i < 4 * d && !r0; i++) r0 = GET(a[0]);"}), reads);
}

class BrowserOnIdleCores : public OnIdleCores<Serve> {
 protected:
  // The command must use the optimising compiler from the start.
  void expect_only_allowed_states(const std::string& browser) {
    const unsigned seeds = seeds_for_oracle(24);
    for (unsigned seed = 1; seed <= seeds; ++seed) write(fmt::format("{}.litmus", seed), rereading_test(seed));
    const Reply reply = script("serve *.litmus -t 100ms\n" + browser + R"( "$url#start" >/dev/null 2>&1 &
                               await 'ls saved/device-*.json >/dev/null 2>&1'; cat saved/device-*.json)");
    ASSERT_EQ(reply.status, 0) << reply.err;
    const Results device = read_results(reply.out, "the saved file");
    EXPECT_EQ(device.runs.size(), seeds);
    for (const RunRecord& record : device.runs)
      for (const Outcome& outcome : record.outcomes) EXPECT_FALSE(outcome.impossible) << outcome.state << record.source;
  }
};

TEST_F(BrowserOnIdleCores, RandomTestsStayWithinTheModelInChromium) {
  if (const std::string reason = why_no_chromium(); !reason.empty()) GTEST_SKIP() << reason;
  expect_only_allowed_states(std::string(chromium) + "--js-flags=--no-liftoff --remote-debugging-port=0");
}

TEST_F(BrowserOnIdleCores, RandomTestsStayWithinTheModelInFirefox) {
  if (run("command -v firefox-esr && mkdir profile").status != 0) GTEST_SKIP() << "it needs firefox-esr";
  // With no names and no proxy, it can reach nothing but the address that it is given.
  write("profile/user.js", R"(user_pref("network.dns.disabled", true); user_pref("network.trr.mode", 5);
    user_pref("network.proxy.type", 0); user_pref("javascript.options.wasm_baselinejit", false);
    user_pref("termsofuse.bypassNotification", true); user_pref("browser.preonboarding.enabled", false);)");
  expect_only_allowed_states("HOME=$PWD within 120 firefox-esr --headless --no-remote --profile profile");
}

TEST_F(Browser, AResultGoesFromJoiningToTheComparison) {
  const Results device = joined("SB peterson -n 20k");
  EXPECT_TRUE(mentions(device.machine.browser, "Chrome"));
  EXPECT_EQ(device.machine.arch, results_of("SB -n 1").machine.arch);
  ASSERT_EQ(device.runs.size(), 8U);
  for (const RunRecord& record : device.runs) {
    EXPECT_EQ(record.iterations, 20'000U);
    EXPECT_NE(record.verdict, Verdict::model_violated);
    EXPECT_TRUE(record.forbidden == 0 || (record.order == "relaxed" && record.fence == "none"));
  }
  EXPECT_TRUE(mentions(run("fenceline compare saved").out, "browser"));
}

TEST_F(Browser, TheBoardWaitsForTheTeacherAndFitsAProjector) {
  const Reply reply = script(
      "serve -t 20ms; status --data-binary @good.json \"${url}result\"\n"
      "python3 -B '" PROJECT "/tests/app/web/board_page.py' \"${url}board\"");
  EXPECT_EQ(reply.status, 0) << reply.err;
}

TEST_F(Browser, FollowsPointersAndNamesABadOne) {
  write("null.litmus", "C null\n{ int* p = 0; }\nP0(int** p) { int* q = *p; int r = *q; }\nexists (0:r=1)");
  write("hop.litmus",
        "C hop\n{ int x = 7; int* p = &x; }\nP0(int** p) { int* q = *p; int r = *q; }\n"
        "exists (0:r=7 /\\ 0:q=x)");
  const Results device = joined("null.litmus hop.litmus publish-node -n 500");
  ASSERT_GE(device.runs.size(), 3U);
  for (const RunRecord& record : device.runs) {
    EXPECT_EQ(bad_dereferences(record), record.test == "null" ? 500U : 0U) << record.test;
    EXPECT_EQ(record.forbidden, record.test == "hop" ? 500U : 0U) << record.test;
    EXPECT_NE(record.verdict, Verdict::model_violated);
  }
}

TEST_F(Browser, FindsStuckInstancesOverHttps) {
  write("never.litmus", c_test({"while (load(x, relaxed) == 0) {}", "store(y, 1, relaxed);"}, "exists (y=0)"));
  const Results device = joined("never.litmus -n 50 --listen 127.0.0.1", "--ignore-certificate-errors");
  EXPECT_EQ(device.runs.at(0).stuck, 50U);
  EXPECT_TRUE(read("served").starts_with("https://127.0.0.1:"));
}

TEST_F(Browser, TheExportedSiteNeedsNoHeaders) {
  ASSERT_EQ(run("fenceline serve MP --order seq_cst -n 1000 --export site").status, 0);
  // The file server's log is the test's only view of the page.
  write("site/index.html", read("site/index.html") + R"(<script>setInterval(() => {
    if (!document.getElementById("download").hidden) fetch("done-" + document.querySelectorAll(".guaranteed").length);
  }, 100)</script>)");
  const Reply reply = script(std::string(R"(within 200 python3 -u -m http.server -b 127.0.0.1 -d site 0 >log 2>&1 &
    await 'grep -q port log'; port=$(sed -n 's/.* port \([0-9]*\) .*/\1/p' log); )") +
                             chromium + R"(--remote-debugging-port=0 "http://127.0.0.1:$port/#start" 2>/dev/null &
    await 'grep -q done- log'; cat log)");
  EXPECT_TRUE(mentions(reply.out, "GET /done-2 ")) << reply.err;
}

}  // namespace
}  // namespace fenceline
