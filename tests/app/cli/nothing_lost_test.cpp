// What a command must never destroy, and what must never hang it.
#include "harness.hpp"
#include "record/file/result_file.hpp"

namespace fenceline {
namespace {

class NothingLost : public Shell {
 protected:
  void SetUp() override { write("t.litmus", text_); }

  const std::string text_ =
      c_test({"store(x, 1, relaxed); int r = load(y, relaxed);", "store(y, 1, relaxed); int r = load(x, relaxed);"},
             "exists (0:r=0 /\\ 1:r=0)");
};

TEST_F(NothingLost, NoNameOfAnInputIsWrittenTo) {
  write("@all", "t.litmus\n");
  ASSERT_EQ(run("ln -s t.litmus soft && ln t.litmus hard").status, 0);
  for (const char* command : {"check t.litmus -o soft", "run . -n 10 -o hard", "explain @all -o ./t.litmus",
                              "check @all -o @all", "fix t.litmus -o t.litmus", "check - -o soft < t.litmus"})
    EXPECT_TRUE(mentions(run(std::string("fenceline ") + command).err, "would overwrite the input")) << command;
  EXPECT_EQ(read("t.litmus"), text_);
}

TEST_F(NothingLost, AStreamIsAddedTo) {
  write("log", "earlier\n");
  ASSERT_EQ(run("fenceline check t.litmus -o /dev/stdout >> log && fenceline explain t.litmus --model tso -o /dev/fd/3 "
                "3>> log")
                .status,
            0);
  EXPECT_TRUE(read("log").starts_with("earlier\nCan the forbidden"));
  EXPECT_TRUE(mentions(read("log"), "went ahead"));
}

TEST_F(NothingLost, ANameThatPromisesAnotherFormatIsRefused) {
  for (const char* command :
       {"explain t.litmus -o slide.png", "check t.litmus -o other.cpp", "fix t.litmus -o fixed.json"})
    EXPECT_TRUE(mentions(run(std::string("fenceline ") + command).err, "names a format")) << command;
  EXPECT_EQ(run("ls *.*").out, "t.litmus\n");
}

TEST_F(NothingLost, ASecondRunOnOneFileIsRefused) {
  const Reply reply =
      run("fenceline run SB MP -t 2s -o r.json & until [ -e .r.json.lock ]; do sleep 0.02; done; sleep 0.1\n"
          "fenceline run SB -n 10 -o r.json; kill $!; wait; ls -A | grep lock");
  EXPECT_TRUE(mentions(reply.err, "another run is writing 'r.json'"));
  EXPECT_FALSE(mentions(reply.out, ".lock"));
}

TEST_F(NothingLost, ResumeRefusesAnotherCountTimeOrPlacement) {
  const std::string command = "fenceline run t.litmus -o r.json --resume ";
  ASSERT_EQ(run(command + "-n 100").status, 0);
  for (const char* changed : {"-n 200", "-t 10ms", "", "-n 100 --placement all"})
    EXPECT_TRUE(mentions(run(command + changed).err, "cannot resume")) << changed;
  EXPECT_EQ(run(command + "-n 100").status, 0);
}

TEST_F(NothingLost, StandardInputAndPlainDescriptionsAreRead) {
  const std::size_t second_line = text_.find('\n') + 1;
  write("described.litmus",
        text_.substr(0, second_line) + "“From the slides”\nIt's about buffers.\n" + text_.substr(second_line));
  EXPECT_TRUE(
      mentions(run("fenceline show - < described.litmus").out, "(* From the slides\n   It's about buffers. *)"));
  EXPECT_TRUE(mentions(run("fenceline check t.litmus described.litmus --model sc").out, "test in described.litmus"));
}

TEST_F(NothingLost, AStoppedProgramLeavesNoFolder) {
  if (!CAN_SIMULATE) GTEST_SKIP() << "this build has no simulation";
  write("p.c", "int main(void) { return 0; }\n");
  const Reply reply =
      run("mkdir tmp; TMPDIR=$PWD/tmp fenceline check p.c -n 1G &\n"
          "until ls tmp/*/request-0.json >/dev/null 2>&1 || ! kill -0 $!; do sleep 0.02; done\n"
          "kill $!; wait $!; echo $?; ls tmp");
  EXPECT_EQ(reply.out + reply.err, "143\n");
}

TEST_F(NothingLost, ALongWitnessIsExplained) {
  write("long.litmus", replace_all(text_, "int r = atomic_load_explicit(y",
                                   "for (int i = 0; i < 400; i++) { *d = 1; *d = 2; } int r = atomic_load_explicit(y"));
  EXPECT_TRUE(mentions(run("within 100 fenceline explain long.litmus --model tso").out, "went ahead of"));
}

TEST(Printable, ReplacesUnicodeControlsAndKeepsLetters) {
  EXPECT_EQ(printable("a\xC2\x9B"
                      "2J\xE2\x80\xAE"
                      "é\xE2\x80\xAC"),
            "a?2J?é?");
}

}  // namespace
}  // namespace fenceline
