// What a class sees: witnesses on a slide, their graphs, and the end of a demo.
#include "checker/models/models.hpp"
#include "experiment/explain/explain.hpp"
#include "experiment/selection/catalogue.hpp"
#include "harness.hpp"
#include "report/export/formats.hpp"
#include "report/page/page.hpp"
#include "report/story/narrator.hpp"
#include "report/terminal/views.hpp"

namespace fenceline {
namespace {

TEST(Slides, EveryTwoThreadWitnessFits) {
  for (const CatalogueEntry& entry : catalogue()) {
    const language::Test test = rewrite(load(entry), unfenced);
    if (test.threads.size() != 2) continue;
    for (const char* name : {"tso", "c++"}) {
      if (!applies_to(model_named(name), *test.dialect)) continue;
      const auto explanation =
          explain_witness(test, model_named(name), explore(test, model_named(name), Goal::witnesses));
      if (!explanation) continue;
      const Strings lines = split_lines(explanation_slide(narrate(*explanation), {.width = 100}));
      EXPECT_LT(lines.size(), 30U) << entry.name << " under " << name;
      for (const std::string& line : lines) EXPECT_LE(display_width(line), 100U) << line;
    }
  }
}

TEST(Slides, TheGraphOfStoreBufferingIsItsCycle) {
  Strings edges;
  const Explanation explanation = narrate(explain(from_catalogue("SB", unfenced), model_named("tso")));
  for (const GraphEdge& edge : explanation.edges)
    edges.push_back(explanation.nodes[edge.from].label + " " + edge.relation + (edge.in_cycle ? "! " : " ") +
                    explanation.nodes[edge.to].label);
  std::ranges::sort(edges);
  EXPECT_EQ(edges, (Strings{"R x=0 fr! W x=1", "R y=0 fr! W y=1", "W x=1 po! R y=0", "W y=1 po! R x=0"}));
}

TEST(Slides, AResultFilesTextStaysTextInAGraph) {
  const Explanation hostile{.nodes = {{0, "<script>\"]"}}, .edges = {{0, 99, "po"}, {0, 0, "'/>"}}};
  EXPECT_FALSE(mentions(execution_svg(hostile), "<script"));
  EXPECT_TRUE(mentions(execution_dot(hostile), "\\\"]"));
}

using Projector = Shell;

TEST_F(Projector, ExplainWritesPicturesAndKeepsEveryStepForFull) {
  EXPECT_EQ(
      run("fenceline explain peterson -o p.svg && python3 -c 'import xml.dom.minidom as x; x.parse(\"p.svg\")'").status,
      0);
  EXPECT_TRUE(mentions(run("fenceline explain peterson -o p.dot; cat p.dot").out, "label=\"rf\""));
  EXPECT_GT(split_lines(run("fenceline explain peterson --model tso --full").out).size(), 40U);
  EXPECT_TRUE(mentions(run("fenceline explain SB --fence seq_cst -o none.svg").err, "no execution to draw"));
  EXPECT_TRUE(mentions(run("fenceline run SB -n 10 --format html").out, "\\u003csvg"));
}

TEST_F(Projector, ADemoEndsOnTheRepairThatTheLanguageGuarantees) {
  const std::string demo = run("fenceline demo peterson -n 20k").out;
  const std::size_t last_repair = demo.find("The repair that C++ guarantees");
  ASSERT_NE(last_repair, std::string::npos);
  EXPECT_TRUE(mentions(demo.substr(0, last_repair), "Do not copy it"));
  EXPECT_TRUE(mentions(demo.substr(last_repair), "The price"));
  EXPECT_FALSE(mentions(demo.substr(last_repair), "repair for"));
}

TEST_F(Projector, ARepairForArmAloneSaysWhereItFails) {
  EXPECT_TRUE(mentions(run("fenceline fix peterson --model armv8 --no-run").err, "still fails on x86"));
  EXPECT_EQ(run("fenceline fix peterson --no-run").err, "");
}

}  // namespace
}  // namespace fenceline
