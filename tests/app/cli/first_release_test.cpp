// What the first release offered must stay. Add to these lists; never take from them. Its examples are built by
// CMakeLists.txt, and results_test.cpp opens its result file.
#include <fmt/format.h>

#include "harness.hpp"

namespace fenceline {
namespace {

class FirstRelease : public Shell {
 protected:
  void expect_all(const std::string& command, const std::string& words, const std::string& before,
                  const std::string& after) {
    const std::string output = run(command).out;
    for (const std::string& word : split_words(words))
      EXPECT_TRUE(contains(output, fmt::format("{}{}{}", before, word, after))) << command << ": " << word;
  }
};

TEST_F(FirstRelease, ItsCommandsHaveTheirFlags) {
  const std::string running = "order fence iterations time cpus placement cxx cxxflags ";
  for (const auto& [command, flags] : std::vector<std::pair<std::string, std::string>>{
           {"run", running + "format output"},
           {"demo", running},
           {"fix", running + "model output no-run max-states max-time"},
           {"check", "order fence model max-states max-time format output"},
           {"explain", "order fence model max-states max-time"},
           {"show", "order fence asm cxx cxxflags"},
           {"compare", "published format output"},
           {"list", "help"},
           {"machine", "help"}})
    expect_all("fenceline " + command + " --help", flags, "--", "");
}

TEST_F(FirstRelease, ItsCsvColumnsStandWhereTheyStood) {
  ASSERT_EQ(run("fenceline run SB -n 100 -o r.json").status, 0);
  EXPECT_TRUE(run("fenceline run SB -n 100 --format csv")
                  .out.starts_with("test,order,fence,placement,cpus,iterations,forbidden,stuck,overlapped,seconds,cost_"
                                   "ns,verdict,undefined,time_sliced,arch,cpu,emulated"));
  EXPECT_TRUE(run("fenceline compare r.json --format csv")
                  .out.starts_with("test,order,fence,machine,harness,emulated,iterations,forbidden,verdict,sc,"));
}

TEST_F(FirstRelease, ItsJsonFieldsAreThere) {
  expect_all(
      "fenceline run SB -n 100k -o r.json >/dev/null; cat r.json",
      "format version machine arch cpu emulated kernel compiler flags runs test order fence dialect program condition "
      "forbidden_outcome placement cpus copies pinned time_sliced iterations seconds forbidden stuck overlapped "
      "cost_ns verdict "
      "undefined meaning model predictions allowed deadlock twin faced outcomes state count source machine_code "
      "explanation "
      "headline stores steps thread line effect reordered conclusion",
      "\"", "\":");
  expect_all("fenceline compare r.json --format json",
             "differences machines label provenance rows by_name_only predictions cells runs evidence", "\"", "\":");
  expect_all("fenceline check SB --format json", "checks test order fence model allowed deadlock undefined states",
             "\"", "\":");
}

}  // namespace
}  // namespace fenceline
