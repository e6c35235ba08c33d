#include "base/support/numbers.hpp"
#include "checker/models/models.hpp"
#include "experiment/selection/catalogue.hpp"
#include "harness.hpp"
#include "language/dialects/dialects.hpp"
#include "language/syntax/print.hpp"
#include "random_tests.hpp"

namespace fenceline {
namespace {

const std::string x86 = R"(X86 SB
(* a comment *)
{ x=0; y=0; }
 P0          | P1          ;
 MOV [x],$1  | MOV [y],$1  ;
 MOV EAX,[y] | MOV EAX,[x] ;
exists (0:EAX=0 /\ 1:EAX=0)
)";

std::string c_file_with(const std::string& body) {
  return "C t\n{}\nP0 (atomic_int* x) {\n" + body + "\n}\nexists (x=1)\n";
}
std::string refusal(const std::string& text) {
  return error_of([&] { parsed(text); });
}

std::string repeated(const std::string& text, int times) {
  std::string all;
  for (int i = 0; i < times; ++i) all += text;
  return all;
}

void expect_round_trip(const language::Test& test) {
  const std::string text = print_litmus(test);
  EXPECT_EQ(print_litmus(parsed(text)), text);
  EXPECT_EQ(explore(parsed(text), model_named("sc")).states, explore(test, model_named("sc")).states) << text;
}

TEST(Syntax, RandomProgramsPrintAndReadBack) {
  for (unsigned seed = 1; seed <= 200; ++seed)
    for (const auto generate : {random_c_test, random_x86_test, random_aarch64_test, random_riscv_test})
      expect_round_trip(parsed(generate(seed)));
}

TEST(Syntax, NamesThatOnlyTheConditionHasReadBack) {
  expect_round_trip(
      parsed("C unused\n{ int *p = &x; }\nP0(int **p) { int *r0 = READ_ONCE(*p); }\n"
             "exists (0:r0=x /\\ 0:r1=0 /\\ y=0)\n"));
}

TEST(Syntax, TheCatalogueReadsBackWithoutWarnings) {
  for (const CatalogueEntry& entry : catalogue()) {
    EXPECT_EQ(parse_litmus(entry.text, entry.name).warnings, Strings{}) << entry.name;
    expect_round_trip(load(entry));
  }
}

TEST(Syntax, ResavedFilesReadTheSame) {
  std::string little = "\xFF\xFE";
  std::string big = "\xFE\xFF";
  for (const char c : x86) {
    little += {c, '\0'};
    big += {'\0', c};
  }
  for (const std::string& text :
       {"\xEF\xBB\xBF" + x86, little, big, replace_all(x86, "\n", "\r\n"), replace_all(x86, "comment", "caf\xE9"),
        replace_all(x86, " ", "\t"), "\n" + x86, x86.substr(0, x86.size() - 1),
        replace_all(replace_all(x86, "MOV", "mOv"), "EAX", "eax"), replace_all(x86, " ", "\xC2\xA0")})
    EXPECT_EQ(canonical_text(parsed(text)), canonical_text(parsed(x86))) << text;
}

TEST(Syntax, AttAndIntelSpellOneProgram) {
  const language::Test att = parsed(
      "X86_64 SB\n{ uint64_t x; uint64_t y; }\nP0 | P1 ;\nmovq $1,(x) | movq $1,(y) ;\n"
      "movq (y),%rax | movq (x),%rax ;\nexists (0:rax=0 /\\ 1:rax=0)");
  EXPECT_EQ(explore(att, model_named("tso")).states, explore(parsed(x86), model_named("tso")).states);
}

TEST(Syntax, AnErrorShowsThePlaceTheLineAndACaret) {
  const std::string message = refusal(c_file_with("int r0 = ;"));
  EXPECT_TRUE(mentions(message, "test.litmus:4:10"));
  EXPECT_TRUE(mentions(message, "expected"));
  const Strings lines = split_lines(message);
  EXPECT_EQ(lines.at(2).find('^'), lines.at(1).find(';'));
}

TEST(Syntax, WhatIsUnsupportedIsRefusedByName) {
  EXPECT_TRUE(mentions(refusal(replace_all(x86, "X86", "PPC")), "PPC"));
  EXPECT_TRUE(mentions(refusal(replace_all(x86, "EAX,[y]", "AL,[y]")), "mixed sizes"));
  EXPECT_TRUE(mentions(refusal(replace_all(x86, "[y],", "[y.],")), "no '.'"));
  EXPECT_TRUE(mentions(refusal(c_file_with("switch (1) {}")), "'switch' statements"));
  EXPECT_TRUE(mentions(refusal("AArch64 t\n{ 0:X1=PTE(x); }\nP0 ;\nLDR X0,[X1] ;\nexists (0:X0=0)"), "page table"));
}

TEST(Syntax, ASlipInTheConditionIsReported) {
  EXPECT_TRUE(mentions(parse_litmus(replace_all(x86, "1:EAX", "1:EBX"), "t").warnings.at(0), "EBX"));
  EXPECT_TRUE(mentions(parse_litmus(replace_all(x86, "1:EAX", "z"), "t").warnings.at(0), "z"));
  EXPECT_TRUE(mentions(refusal(replace_all(x86, "1:EAX", "2:EAX")), "there is no thread 2"));
}

TEST(Syntax, HugeInputMeetsALimit) {
  for (const std::string& text :
       {c_file_with("int r = " + repeated("(", 100'000)), c_file_with("int r = 1" + repeated("+1", 100'000) + ";"),
        c_file_with(repeated("if (1) ", 50'000)), c_file_with(repeated("*x = 1;", 2000)),
        replace_all(x86, "exists", "exists " + repeated("~(", 100'000))})
    EXPECT_TRUE(mentions(refusal(text), "limit"));
}

TEST(Counts, EverySpellingIsTheSameNumber) {
  for (const char* text : {"10M", "10m", "1e7", "10_000_000", "10,000,000"})
    EXPECT_EQ(parse_count(text), 10'000'000U) << text;
  EXPECT_EQ(parse_count("5G"), 5'000'000'000U);
  for (const char* text : {"0", "-5", "1e99", "1.5", "", "ten"})
    EXPECT_THROW(parse_count(text), std::runtime_error) << text;
}

}  // namespace
}  // namespace fenceline
