// The HTML report, in headless Chromium.
#include "harness.hpp"

namespace fenceline {
namespace {

class Page : public Shell {
 protected:
  void SetUp() override {
    if (const std::string reason = why_no_chromium(); !reason.empty()) GTEST_SKIP() << reason;
  }

  // What the script returns, once the page has drawn itself.
  std::string evaluate(const std::string& script) {
    const std::string probe =
        "<script>const $ = (s) => document.querySelector(s), all = (s) => document.querySelectorAll(s);"
        "document.title = 'answer:' + (() => {" +
        script + "})();</script></body>";
    write("probed.html", replace_all(read("page.html"), "</body>", probe));
    const Reply reply =
        run(std::string(chromium) +
            "--dump-dom \"file://$PWD/probed.html\" | sed -n 's|.*<title>answer:\\(.*\\)</title>.*|\\1|p'");
    return reply.out.empty() ? reply.err : reply.out;
  }
};

TEST_F(Page, DrawsAHeatMapAndStepsThroughAWitness) {
  ASSERT_EQ(run("fenceline run SB -n 1000 -o page.html").status, 0);
  EXPECT_FALSE(mentions(read("page.html"), "src="));
  EXPECT_EQ(evaluate("const cells = all('button.cell'); cells[0].click(); $('#next').click();"
                     "return [cells.length, $('#detail').open, all('#detail pre').length, "
                     "$('#position').textContent.slice(0, 6)];"),
            "9,true,2,Step 2\n");
}

TEST_F(Page, KeepsNamesAsTextAndLongListsShort) {
  std::string log;
  for (int i = 0; i < 1000; ++i)
    log += "Test </script><b>" + std::to_string(i) +
           " Allowed\nHistogram (1 states)\n5 *>x=1;\nOk\nWitnesses\nPositive: 5, Negative: 0\n"
           "Condition exists (x=1) is validated\n\n";
  write("big.log", log);
  ASSERT_EQ(run("fenceline compare big.log -o page.html").status, 0);
  EXPECT_EQ(evaluate("const rows = all('tbody tr').length; $('#filter').value = '999'; $('#filter').dispatchEvent(new "
                     "Event('input'));"
                     "return [rows, all('tbody tr').length, all('main b').length, $('tbody th').textContent == '<' + "
                     "'/script><b>999'];"),
            "200,1,0,true\n");
}

}  // namespace
}  // namespace fenceline
