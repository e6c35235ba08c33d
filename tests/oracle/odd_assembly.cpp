#include "oracle/odd_assembly.hpp"

#include <fmt/format.h>

#include "base/support/lookup.hpp"
#include "base/support/text.hpp"
#include "oracle/generator.hpp"

namespace fenceline {
namespace {

// Of the words in <a|b>, one is picked. ~w and ~x are a register's halves or all of it, ~n is a number, @ a location,
// and ~l a label further down. In `crowding`, ~i counts from `first_crowded` up to `end_of_crowded`.
struct OddRecipe {
  std::string_view name;
  std::string narrow;
  std::string wide;
  std::string location;
  std::string initial;  // T is the thread
  std::string observed;
  Strings accesses;
  Strings others;
  std::string crowding;
  int first_crowded;
  int end_of_crowded;
  std::string crowding_sum;  // so that every crowded register counts
};

const std::string numbers = "<0|1|1|2|-1|31|32|255|2047|2048|4095|4096|65536|100001|2147483647|-2147483648>";
const std::string arm_condition = "<EQ|NE|MI|PL|LT|GE|LE|GT|LO|HS|LS|HI>";
const std::string arm_adjustment = "<||||,LSL #3|,LSR #1|,ASR #31|,LSL #12>";
const std::string annotation = "<|.aq|.rl|.aqrl>";

const std::vector<OddRecipe>& odd_recipes() {
  static const std::vector<OddRecipe> all{
      {.name = "X86_64",
       .narrow = "%e<a|b|c>x",
       .wide = "%r<a|b|c>x",
       .location = "(<x|y>)",
       .initial = "T:rbx=~n; int64_t T:rax; ",
       .observed = "T:rax; T:rbx; T:rcx; ",
       .accesses = {"movl <~w|$~n>,@", "movl @,~w", "<|lock ><add|sub|and|or|xor>l <~w|$~n>,@", "<|lock ><inc|dec>l @",
                    "<|lock ><xadd|cmpxchg>l ~w,@", "xchgl ~w,@", "<cmp|test>l <~w|$~n>,@", "cmov<e|ne>l @,~w"},
       .others = {"j<mp|e|ne|s|ns|l|ge|le|g|b|ae|be|a> ~l", "j<mp|e|ne|s|ns|l|ge|le|g|b|ae|be|a> ~l", "j<b|ae> ~l",
                  "<add|sub|and|or|xor|cmp|test|mov>l <~w|$~n>,~w", "<add|sub|and|or|xor|cmp|test|mov>q <~x|$~n>,~x",
                  "<inc|dec><l ~w|q ~x>", "<xchg|xadd|cmpxchg|cmove|cmovne><l ~w,~w|q ~x,~x>",
                  "<mfence|lock orq $0,(%rsp)|lock addl $0,-4(%rsp)>"},
       .crowding = "addl $~i,(Tv~i);movl (Tv~i),%r~id;incl (Tw~i)",
       .first_crowded = 8,
       .end_of_crowded = 16,
       .crowding_sum = "addl %r~id,%ecx"},
      {.name = "AArch64",
       .narrow = "W<0|0|1|1|2|2|ZR>",
       .wide = "X<0|0|1|1|2|2|ZR>",
       .location = "[X<3|4>]",
       .initial = "T:X1=~n; int64_t T:X0; T:X3=x; T:X4=y; ",
       .observed = "T:X0; T:X1; T:X2; ",
       .accesses = {"<STR|STLR|LDR|LDAR|LDAPR|LDUR> ~w,@", "<STR|LDR> ~w,@",
                    "<SWP|CAS|LD<ADD|EOR|SET|CLR>><|A|L|AL> ~w,~w,@", "ST<ADD|EOR|SET|CLR><|L> ~w,@", "LDRSW ~x,@",
                    "<LDXR|LDAXR> ~w,[X3];<STXR|STLXR> W2,W<0|0|0|1|1|1|ZR|2>,[X3]"},
       .others = {"B<|." + arm_condition + "|." + arm_condition + "> ~l", "B." + arm_condition + " ~l",
                  "<CBZ|CBNZ> <~w|~x>,~l", "<TBZ|TBNZ> ~w,#<0|1|31>,~l",
                  "<ADD|ADDS|SUB|SUBS|AND|ANDS|ORR|EOR|BIC> <~w,~w,<~w|#~n>|~x,~x,<~x|#~n>>" + arm_adjustment,
                  "<CMP|CMN|TST|MVN|NEG> <~w,<~w|#~n>|~x,<~x|#~n>>" + arm_adjustment,
                  "<LSL|LSR|ASR> <~w,~w,<~w|#~n>|~x,~x,<~x|#~n>>", "MOV <~w|~x>,#~n",
                  "<MOVZ|MOVN|MOVK> <~w|~x>,#<1|65535><||||,LSL #16|,LSL #16|,LSL #16|,LSL #8>",
                  "<ADD|SUBS> ~x,~x,~w,<SXTW|UXTW #2>",
                  "<<CSEL|CSINC|CSINV|CSNEG> ~w,~w,~w|<CINC|CINV|CNEG> ~x,~x|<CSET|CSETM> ~w>," + arm_condition,
                  "<DMB <SY|LD|ST>|ISB|MUL ~x,~x,~x|<SXTW|UXTW> ~x,~w>"},
       .crowding = "ADD W~i,W~i,#~i",
       .first_crowded = 5,
       .end_of_crowded = 31,
       .crowding_sum = "ADD W2,W2,W~i"},
      {.name = "RISCV",
       .narrow = "x<1|1|2|2|3|3|0>",
       .wide = "x<1|2|3>",
       .location = "(x<4|5>)",
       .initial = "T:x2=~n; int64_t T:x1; T:x4=x; T:x5=y; ",
       .observed = "T:x1; T:x2; T:x3; ",
       .accesses = {"<lw<|u|.aq|.aqrl>|sw<||.rl|.aqrl>> ~w,0@", "<lw|sw> ~w,0@",
                    "amo<swap|add|and|or|xor>.w" + annotation + " ~w,~w,@",
                    "lr.w" + annotation + " ~w,(x4);sc.w" + annotation + " ~w,~w,(x4)"},
       .others = {"j ~l", "b<eq|ne|lt|ge|gt|le|ltu|geu|gtu|leu> ~w,~w,~l", "b<eq|ne|lt|ge|gt|le>z ~w,~l",
                  "<<add|sub|mul|sll|srl|sra><|w>|and|or|xor|slt|sltu> ~w,~w,~w",
                  "<<add|sll|srl|sra>i<|w>|andi|ori|xori|slti|sltiu> ~w,~w,~n", "li ~x,~n",
                  "<mv|not|neg|seqz|sext.w> ~x,~w", "<fence <r|w|rw>,<r|w|rw>|fence.tso|fence.i>"},
       .crowding = "addi x~i,x~i,~i",
       .first_crowded = 6,
       .end_of_crowded = 32,
       .crowding_sum = "add x3,x3,x~i"}};
  return all;
}

std::string thread_code(const OddRecipe& recipe, bool is_crowded, std::mt19937& random) {
  constexpr unsigned length = 8;
  const auto for_each_crowded = [&](const std::string& pattern, Strings& steps) {
    for (int i = recipe.first_crowded; is_crowded && i < recipe.end_of_crowded; ++i)
      steps.push_back(replace_all(pattern, "~i", std::to_string(i)));
  };
  Strings steps;
  for_each_crowded(recipe.crowding, steps);
  for (unsigned at = 0; at < length; ++at) {
    const Strings& choices = at % 3 == 1 ? recipe.accesses : recipe.others;
    const std::string& step = choices[random() % choices.size()];
    const std::string label = fmt::format("L{}", at + random() % (length - at));
    steps.push_back(fmt::format("{};L{}:", replace_all(step, "~l", label), at));
  }
  for_each_crowded(recipe.crowding_sum, steps);
  return join(steps, ";");
}

}  // namespace

std::string odd_assembly_test(std::string_view dialect, unsigned seed) {
  const OddRecipe& recipe = *find_named(odd_recipes(), dialect);
  std::mt19937 random(seed);
  const auto filled = [&](std::string text, int thread) {
    for (const auto& [mark, choices] :
         {std::pair("~w", &recipe.narrow), {"~x", &recipe.wide}, {"~n", &numbers}, {"@", &recipe.location}})
      text = replace_all(text, mark, *choices);
    text = replace_all(replace_all(text, "T:", fmt::format("{}:", thread)), "(T", fmt::format("(p{}", thread));
    return with_choices_made(text, random, '|');
  };
  std::string initial;
  std::string observed;
  Strings threads;
  for (int thread = 0; thread < 2; ++thread) {
    initial += filled(recipe.initial, thread);
    observed += filled(recipe.observed, thread);
    threads.push_back(filled(thread_code(recipe, seed % 4 == 0 && thread == 0, random), thread));
  }
  return fmt::format("{0} odd-{1}\n{{ {2}}}\n{3}locations [y; {4}]\nexists (x=1)\n", dialect, seed, initial,
                     assembly_columns(threads), observed);
}

}  // namespace fenceline
