// `fenceline demo --web`: its switches, its guards, and the real page in Chromium. Everything stays on loopback.
#include "app/web/scripts.hpp"
#include "base/support/lookup.hpp"
#include "experiment/live/switches.hpp"
#include "harness.hpp"
#include "language/syntax/parse.hpp"
#include "language/syntax/print.hpp"

namespace fenceline {
namespace {

using experiment::Switch;

TEST(Switches, AFenceGoesWhereItIsClickedAndComesOutAgain) {
  int gaps = 0;
  for (const char* name : {"SB", "dekker", "dijkstra", "ticket-lock", "seqlock", "MP+stream"}) {
    const language::Test test = with_printed_lines(from_catalogue(name, unfenced));
    const std::vector<experiment::SwitchRow> rows = experiment::switch_rows(test).at(0);
    for (int row = 0; row < count_of(rows); ++row) {
      if (!rows[row].has_gap_before) continue;
      ++gaps;
      const language::Test fenced = experiment::switched(test, Switch::add_fence, 0, row);
      ASSERT_TRUE(experiment::switch_rows(fenced).at(0).at(row).is_fence) << name << " row " << row;
      EXPECT_EQ(canonical_text(experiment::switched(fenced, Switch::remove_fence, 0, row)), canonical_text(test));
    }
  }
  EXPECT_GT(gaps, 30);
}

TEST(Switches, EveryLineWithAnOrderGoesRoundItsOrders) {
  for (const char* name : {"SB", "dijkstra"}) {
    const language::Test test = with_printed_lines(from_catalogue(name, unfenced));
    const std::vector<experiment::SwitchRow> rows = experiment::switch_rows(test).at(0);
    for (int row = 0; row < count_of(rows); ++row) {
      ASSERT_EQ(rows[row].has_order, contains(rows[row].code.text, "relaxed")) << rows[row].code.text;
      language::Test now = test;
      for (int click = 0; click < 3 && rows[row].has_order; ++click) {
        now = experiment::switched(now, Switch::next_order, 0, row);
        EXPECT_EQ(contains(experiment::switch_rows(now).at(0).at(row).code.text, "relaxed"), click == 2);
      }
      EXPECT_EQ(canonical_text(now), canonical_text(test));
    }
  }
}

class LiveServer : public Shell {
 protected:
  void SetUp() override {
    if (!CAN_SERVE) GTEST_SKIP() << "this build has no server";
  }

  Reply script(const std::string& command, const std::string& lines) const {
    return run(std::string(helpers) + "within 200 " + command + R"( --web >served & await '[ -s served ]'
      url=$(head -1 served); origin=${url%/*/}
      post() { status -H "Origin: $origin" --data-binary "$2" "$url$1"; }
      )" + lines);
  }
};

TEST_F(LiveServer, AnswersOnlyItsOwnPageAndOnlyNumbers) {
  const Reply reply = script("fenceline demo SB", R"(
    status "$url"; status "$origin/"; status -H 'Host: other.invalid' "$url"
    status --data 0 "${url}state"; status -H 'Origin: http://other.invalid' --data 0 "${url}state"
    post state 0; post variant '3 mfence'; post test 7
    post add-fence '1 0 99'; post add-fence '9 0 1'; post play '1 0 9'
    post add-fence '1 0 1')");
  EXPECT_EQ(reply.out, "200 404 403 403 403 200 400 400 400 409 400 200 ") << reply.err;
}

TEST_F(LiveServer, WithoutACompilerItRunsTheBuiltInVariants) {
  const Reply reply = script("env CXX=none fenceline demo SB", R"(post add-fence '1 0 1'; post variant '5 1'
    await 'post state 0 >/dev/null; grep -q guaranteed answer')");
  EXPECT_EQ(reply.out, "400 200 ") << reply.err;
  EXPECT_EQ(reply.status, 0);
}

TEST_F(LiveServer, TheEngineRestsUntilAPageAsks) {
  EXPECT_TRUE(mentions(script("fenceline demo SB", "sleep 0.5; post state 0; cat answer").out, R"("counts":null)"));
}

TEST_F(LiveServer, TakesOnlyCTests) {
  write("t.litmus", "X86 t\n{}\nP0 ;\nMOV [x],$1 ;\nexists (x=1)");
  EXPECT_TRUE(mentions(run("within 20 fenceline demo t.litmus --web").err, "takes C tests"));
}

using PageOnIdleCores = OnIdleCores<LiveServer>;

TEST_F(PageOnIdleCores, AWholeLessonWorksByMouseAndByKeyboard) {
  if (const std::string reason = why_no_chromium(); !reason.empty()) GTEST_SKIP() << reason;
  const Reply reply =
      script("fenceline demo SB dekker", "python3 -B '" PROJECT "/tests/app/web/live_page.py' \"$url\"");
  EXPECT_EQ(reply.status, 0) << reply.err;
}

}  // namespace
}  // namespace fenceline
