// The check that makes an include against the table of rooms fail the build.
#include "harness.hpp"

namespace fenceline {
namespace {

using Rooms = Shell;

TEST_F(Rooms, AnIncludeAgainstTheTableIsAnError) {
  write("engine/engine.hpp", "");
  write("support/text.hpp", "");
  const auto check = [&](const std::string& header) {
    write("results/record.hpp", "#include " + header + "\n");
    return run(
        "cmake -DRUNNER=\"$PWD\" -DROOM=results -DFILES=\"$PWD/results/record.hpp\" "
        "'-DALLOWED=results|support' -P \"$PROJECT/cmake/check_includes.cmake\"");
  };
  EXPECT_EQ(check("\"support/text.hpp\"").status, 0);
  for (const char* header : {"\"engine/engine.hpp\"", "<engine/engine.hpp>", "\"../engine/engine.hpp\""}) {
    const Reply reply = check(header);
    EXPECT_NE(reply.status, 0) << header;
    EXPECT_TRUE(mentions(join(split_words(reply.err), " "), "results may not use engine"));
  }
}

}  // namespace
}  // namespace fenceline
