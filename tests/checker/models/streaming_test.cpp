// x86's streaming stores. herd7 takes them for ordinary ones, so these answers come from the manual's rules.
#include "checker/models/models.hpp"
#include "experiment/explain/fixing.hpp"
#include "experiment/run/recording.hpp"
#include "harness.hpp"
#include "language/syntax/print.hpp"
#include "random_tests.hpp"

namespace fenceline {
namespace {

std::optional<bool> writer_can_be_overtaken(const Strings& writer) {
  std::string text = "X86_64 t\n{ 0:rax=1; }\nP0 | P1 ;\n | movl (flag),%eax ;\n | movl (data),%ebx ;\n";
  for (const std::string& instruction : writer) text += instruction + " | ;\n";
  return explore(parsed(text + "exists (1:rax=1 /\\ 1:rbx=0)"), model_named("tso")).allowed();
}

TEST(StreamingStores, OnlyAStoreFenceOrMoreKeepsThemInOrder) {
  for (const auto& [data, flag] : {std::pair{"movnti", "movl"}, {"movl", "movnti"}, {"movnti", "movnti"}}) {
    const std::string first = std::string(data) + " %eax,(data)";
    const std::string second = std::string(flag) + " %eax,(flag)";
    EXPECT_EQ(writer_can_be_overtaken({first, second}), true) << first << second;
    EXPECT_EQ(writer_can_be_overtaken({first, "lfence", second}), true) << first << second;
    for (const char* fence : {"sfence", "mfence", "lock addl $1,(other)"}) {
      EXPECT_EQ(writer_can_be_overtaken({first, fence, second}), false) << first << fence << second;
      EXPECT_EQ(writer_can_be_overtaken({first, fence, "movnti %eax,(third)", second}), false) << fence;
    }
  }
  EXPECT_EQ(writer_can_be_overtaken({"movl $1,(data)", "movnti %eax,(other)", "movl $1,(flag)"}), false);
}

TEST(StreamingStores, LieBetweenOrdinaryStoresAndPartialStoreOrder) {
  int weaker = 0;
  for (unsigned seed = 1; seed <= 300; ++seed) {
    const std::string text = random_streaming_test(seed);
    const language::Test ordinary = parsed(replace_all(text, "MOVNTI", "MOV"));
    const auto states = explore(parsed(text), model_named("tso")).states;
    EXPECT_TRUE(std::ranges::includes(states, explore(ordinary, model_named("tso")).states)) << text;
    EXPECT_TRUE(std::ranges::includes(explore(ordinary, model_named("pso")).states, states)) << text;
    weaker += states != explore(ordinary, model_named("tso")).states;
  }
  EXPECT_GT(weaker, 0);
}

TEST(StreamingStores, InCAreForX86AloneAndAreRepairedByAnSfence) {
  const language::Test test = from_catalogue("MP+stream");
  EXPECT_EQ(canonical_text(parsed(print_litmus(test))), canonical_text(test));
  for (const char* model : {"c++", "armv8", "rvwmo", "pso"})
    EXPECT_TRUE(mentions(error_of([&] { explore(test, model_named(model)); }), "x86_64 intrinsics"));
  const experiment::Fix fix = experiment::make_fix(test, model_named("tso"), {});
  EXPECT_EQ(fix.record.changes.size(), 1U);
  EXPECT_TRUE(mentions(fix.record.after, "  _mm_sfence();\n"));
}

TEST(StreamingStores, ARelaxedReaderIsNotGuaranteed) {
  const auto promised = [](Variant variant) {
    return experiment::make_forecast(from_catalogue("MP+stream+sfence", variant), model_named("tso"), {})
        .promise.prediction.allowed;
  };
  EXPECT_EQ(promised({}), false);
  EXPECT_EQ(promised({OrderChoice::relaxed}), true);
}

}  // namespace
}  // namespace fenceline
