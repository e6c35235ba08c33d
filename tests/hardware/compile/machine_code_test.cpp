// The orders and fences must reach the processor as the instructions that the models assume.
#include <regex>

#include "experiment/run/experiment.hpp"
#include "harness.hpp"

namespace fenceline {
namespace {

class MachineCode : public Shell {
 protected:
  long count(const std::string& variant, const std::string& pattern) {
    const std::string listing = run("fenceline show --asm " + variant).out;
    const std::regex instruction("\n +(" + pattern + ")");
    return std::distance(std::sregex_iterator(listing.begin(), listing.end(), instruction), std::sregex_iterator());
  }
};

#ifdef __aarch64__
TEST_F(MachineCode, IsWhatArmsMappingSays) {
  EXPECT_EQ(count("SB --order relaxed --fence none", "str "), 2);
  EXPECT_EQ(count("SB --order relaxed --fence none", "ldr(sw)? "), 2);
  EXPECT_EQ(count("SB --order relaxed --fence none", "stlr|ldar|ldapr|dmb"), 0);
  EXPECT_EQ(count("SB --order acq_rel --fence none", "stlr"), 2);
  EXPECT_EQ(count("SB --order acq_rel --fence none", "ldar|ldapr"), 2);
  EXPECT_EQ(count("SB --order relaxed --fence seq_cst", "dmb"), 2);
  EXPECT_EQ(count("SB --order relaxed --fence compiler", "dmb"), 0);
}

TEST_F(MachineCode, DecidesTheModel) {
  const RunRecord run = results_of("SB --order acq_rel --fence none -n 100").runs.at(0);
  const bool is_rcpc = count("SB --order acq_rel --fence none", "ldapr") > 0;
  EXPECT_EQ(lower_case(run.acquire_instruction), is_rcpc ? "ldapr" : "ldar");
  EXPECT_EQ(run.model, is_rcpc ? "armv8-rcpc" : "armv8");
  EXPECT_EQ(processor_model(AcquireLoad::ldapr).name, "armv8-rcpc");
  EXPECT_EQ(processor_model(AcquireLoad::ldar).name, "armv8");
}
#elif defined(__x86_64__)
TEST_F(MachineCode, IsWhatX86sMappingSays) {
  const std::string barrier = "mfence|lock|xchg";
  EXPECT_EQ(count("SB --order relaxed --fence none", "movl \\$1, "), 2);
  EXPECT_EQ(count("SB --order relaxed --fence none", barrier), 0);
  EXPECT_EQ(count("SB --order acq_rel --fence acq_rel", barrier), 0);
  EXPECT_EQ(count("SB --order seq_cst --fence none", barrier), 2);
  EXPECT_EQ(count("SB --order relaxed --fence seq_cst", barrier), 2);
}

TEST_F(MachineCode, IsOnlyTheTestsOwnWithItsNames) {
  const std::string listing = run("fenceline show peterson --fence seq_cst --asm").out;
  EXPECT_TRUE(mentions(listing, "P0:\n  movl $1, (flag0)\n"));
  EXPECT_TRUE(mentions(listing, "<- the seq_cst fence"));
  EXPECT_TRUE(mentions(listing, "(counter)"));
  EXPECT_EQ(count("peterson", "push|call|ret"), 0);
}

TEST_F(MachineCode, OfAssemblyIsAsWritten) {
  write("t.litmus", "X86 t\n{}\nP0 ;\nMOV [x],$1 ;\nMOV [x],$1 ;\nMFENCE ;\nLOCK; ADD [x],$2 ;\nexists (x=3)");
  EXPECT_EQ(count("t.litmus", "movl \\$1, ?\\("), 2);
  EXPECT_EQ(count("t.litmus", "mfence"), 1);
  EXPECT_EQ(count("t.litmus", "lock"), 1);
}
#endif

}  // namespace
}  // namespace fenceline
