#include "oracle/generator.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <random>

#include "base/support/lookup.hpp"
#include "base/support/text.hpp"

namespace fenceline {
namespace {

// In a step, @ is a location, $v a value, $r the register that it reads into, $p the one that was last read into, and
// $l a label. Of the words in <a,b>, one is picked. In assembly, a semicolon parts the instructions.
struct Recipe {
  std::string_view name;
  Strings locations;
  Strings registers;  // one for each step, and first one that stays 0
  Strings reads;
  Strings writes;
  Strings fences;
  // For a language: the parameters of a thread, and what may enclose a run of steps.
  std::string parameters;
  std::vector<std::pair<std::string, std::string>> sections;
  // For assembly: where a thread finds its locations.
  std::string addresses;
  std::string go;  // what is added to the parameters or the addresses for a wait
};

const std::vector<Recipe>& recipes() {
  static const std::vector<Recipe> all{
      {.name = "C",
       .locations = {"x", "y", "z"},
       .registers = {"r0", "r1", "r2", "r3"},
       .reads = {"$r = atomic_load_explicit(@, memory_order_<relaxed,acquire,seq_cst>);",
                 "$r = atomic_load_explicit(@, memory_order_<relaxed,acquire>);",
                 "$r = atomic_<exchange,fetch_add>_explicit(@, $v, memory_order_<relaxed,acquire,release,acq_rel>);"},
       .writes = {"atomic_store_explicit(@, $v, memory_order_<relaxed,release,seq_cst>);",
                  "atomic_store_explicit(@, <$v,$p,$p + 1>, memory_order_<relaxed,release>);",
                  "if ($p <==,!=> 0) { atomic_store_explicit(@, $v, memory_order_relaxed); }",
                  "if ($p != 0) { *d = $v; } atomic_store_explicit(@, $v, memory_order_<relaxed,release>);"},
       .fences = {"atomic_thread_fence(memory_order_<acquire,release,acq_rel,seq_cst>);"},
       .parameters = "atomic_int* x, atomic_int* y, atomic_int* z, int* d",
       .go = ", atomic_int* go"},
      {.name = "Linux",
       .locations = {"x", "y", "z"},
       .registers = {"r0", "r1", "r2", "r3"},
       .reads = {"$r = READ_ONCE(*@);", "$r = READ_ONCE(*@);", "$r = smp_load_acquire(@);",
                 "$r = xchg<,_relaxed,_acquire,_release>(@, $v);", "$r = cmpxchg<,_relaxed,_acquire>(@, 0, $v);"},
       .writes = {"WRITE_ONCE(*@, $v);", "WRITE_ONCE(*@, <$p,$p + 1>);", "smp_store_release(@, $v);",
                  "if ($p <==,!=> 0) { WRITE_ONCE(*@, $v); }"},
       .fences = {"smp_<mb,rmb,wmb>();"},
       .parameters = "int* x, int* y, int* z, spinlock_t* s",
       .sections = {{"rcu_read_lock();", "rcu_read_unlock();"},
                    {"spin_lock(s);", "spin_unlock(s);"},
                    {"", "synchronize_rcu();"}},
       .go = ", int* go"},
      {.name = "X86",
       .locations = {"x", "y", "z"},
       .registers = {"EDX", "EAX", "EBX", "ECX"},
       .reads = {"MOV $r,[@]", "MOV $r,[@]", "MOV $r,$$v;XCHG [@],$r"},
       .writes = {"MOV [@],$$v", "MOV [@],$$v", "MOV [@],$p", "CMP $p,$<0,1>;<JE,JNE> $l;MOV [@],$$v;$l:"},
       .fences = {"MFENCE"}},
      {.name = "AArch64",
       .locations = {"X10", "X11", "X12"},
       .registers = {"W0", "W1", "W2", "W3"},
       .reads = {"<LDR,LDR,LDAR,LDAPR> $r,[@]", "EOR W8,$p,$p;LDR $r,[@,W8,SXTW]",
                 "CBNZ $p,$l;$l:;<NOP,ISB>;LDR $r,[@]", "MOV W9,#$v;<SWP,SWPA,SWPL,LDADD,LDADDAL> W9,$r,[@]",
                 "MOV W9,#$v;<LDXR,LDAXR> $r,[@];<STXR,STLXR> W7,W9,[@]"},
       .writes = {"MOV W9,#$v;<STR,STR,STLR> W9,[@]", "EOR W8,$p,$p;ADD W9,W8,#$v;STR W9,[@]",
                  "EOR W8,$p,$p;MOV W9,#$v;STR W9,[@,W8,SXTW]",
                  "<CBZ,CBNZ> $p,$l;MOV W9,#$v;STR W9,[@];$l:", "CMP $p,#<0,1>;B.<EQ,NE> $l;MOV W9,#$v;STR W9,[@];$l:"},
       .fences = {"DMB <SY,LD,ST>"},
       .addresses = "T:X10=x; T:X11=y; T:X12=z; ",
       .go = "T:X13=go; "},
      {.name = "RISCV",
       .locations = {"x20", "x21", "x22"},
       .registers = {"x10", "x11", "x12", "x13"},
       .reads = {"lw<,,,.aq,.aq.rl> $r,0(@)", "xor x8,$p,$p;add x7,@,x8;lw $r,0(x7)",
                 "li x9,$v;<amoswap,amoadd>.w<,.aq,.rl,.aq.rl> $r,x9,(@)",
                 "li x9,$v;lr.w<,.aq,.rl,.aq.rl> $r,0(@);sc.w<,.aq,.rl,.aq.rl> x6,x9,0(@)"},
       .writes = {"li x9,$v;sw<,,,.rl,.aq.rl> x9,0(@)", "xor x8,$p,$p;ori x9,x8,$v;sw x9,0(@)",
                  "xor x8,$p,$p;add x7,@,x8;li x9,$v;sw x9,0(x7)", "<beq,bne> $p,x0,$l;li x9,$v;sw x9,0(@);$l:"},
       .fences = {"fence <r,w,rw>,<r,w,rw>", "fence.tso"},
       .addresses = "T:x20=x; T:x21=y; T:x22=z; ",
       .go = "T:x23=go; "}};
  return all;
}

// A thread reads y, prepares a dependency on that, waits for the location go, and then uses what it prepared. In the
// wait and in a round of it, $b is the body; $s marks a thread that is still waiting after its last round.
struct WaitingRecipe {
  std::string_view name;
  Strings before;
  Strings bodies;
  Strings after;
  std::string loop;
  std::string round;  // $n is the next one
  std::string stuck;
  std::string stuck_register;
  Strings full_fences;
  std::string go;
};

const std::vector<WaitingRecipe>& waiting_recipes() {
  static const std::vector<WaitingRecipe> all{
      {.name = "C",
       .before = {"r3 = r1;", "if (r1 == 1) { r3 = 1; }", "r3 = 1;"},
       .bodies = {"r3 = 1;", "r3 = r1;", "r3 = atomic_load_explicit(y, memory_order_<relaxed,acquire>);", "r1 = 1;",
                  "atomic_<exchange,fetch_or>_explicit(y, 1, memory_order_<relaxed,acquire>);",
                  "atomic_thread_fence(memory_order_acquire);", "atomic_store_explicit(z, r3, memory_order_relaxed);"},
       .after = {"atomic_store_explicit(x, <r3,r1>, memory_order_relaxed);",
                 "r2 = atomic_load_explicit(x, memory_order_relaxed);",
                 "if (r3 == 1) { atomic_store_explicit(x, 2, memory_order_relaxed); }",
                 "r3 = atomic_load_explicit(<y,z>, memory_order_relaxed); atomic_store_explicit(x, r3, "
                 "memory_order_relaxed);"},
       .loop = "while (atomic_load_explicit(go, memory_order_relaxed) == 0) { $b }",
       .round = "if (atomic_load_explicit(go, memory_order_relaxed) == 0) { $b $n }",
       .stuck = "r0 = 1;",
       .stuck_register = "r0",
       .full_fences = {"atomic_thread_fence(memory_order_seq_cst);"},
       .go = "atomic_store_explicit(go, 1, memory_order_relaxed);"},
      {.name = "Linux",
       .before = {"r3 = r1;", "r3 = 1;"},
       .bodies = {"r3 = 1;", "r3 = r1;", "r3 = READ_ONCE(*y);", "rcu_read_unlock(); rcu_read_lock();",
                  "rcu_read_lock(); rcu_read_unlock();", "r4 = xchg<_relaxed,_acquire>(y, 1);", "WRITE_ONCE(*z, r3);",
                  "smp_rmb();"},
       .after = {"WRITE_ONCE(*x, <r3,r1>);", "r2 = READ_ONCE(*x);", "if (r3 == 1) { WRITE_ONCE(*x, 2); }",
                 "r3 = READ_ONCE(*<y,z>); WRITE_ONCE(*x, r3);"},
       .loop = "while (READ_ONCE(*go) == 0) { $b }",
       .round = "if (READ_ONCE(*go) == 0) { $b $n }",
       .stuck = "r0 = 1;",
       .stuck_register = "r0",
       .full_fences = {"smp_mb();", "synchronize_rcu();"},
       .go = "WRITE_ONCE(*go, 1);"},
      {.name = "X86",
       .before = {"MOV ECX,EAX", "MOV [z],$1"},
       .bodies = {"MOV ECX,$1", "MOV [z],ECX", "MOV ECX,[y]", "MFENCE", "MOV ECX,$1;XCHG [y],ECX"},
       .after = {"MOV [x],ECX", "MOV EBX,[x]"},
       .loop = "Wait:;MOV ESI,[go];CMP ESI,$0;JNE Done;$b;JMP Wait;Done:",
       .round = "MOV ESI,[go];CMP ESI,$0;JNE Done;$b;$n",
       .stuck = "MOV EDX,$1;Done:",
       .stuck_register = "EDX",
       .full_fences = {"MFENCE", "MOV EDI,$0"},
       .go = "MOV [go],$1"},
      {.name = "AArch64",
       .before = {"EOR W3,W1,W1", "EOR W3,W1,W1;LDXR W6,[X10]", "MOV W3,#0"},
       .bodies = {"MOV W3,#0", "EOR W3,W1,W1", "LDR W6,[X11];EOR W3,W6,W6", "LDXR W6,[<X10,X12>]",
                  "MOV W9,#1;<SWP,SWPA> W9,W6,[X11]", "STR W3,[X12]", "LDR W6,[X12,W3,SXTW]"},
       .after = {"LDR W2,[X10,W3,SXTW]", "LDR W2,[X10,W3,SXTW]", "MOV W9,#2;STXR W2,W9,[X10]",
                 "LDR W6,[<X11,X12>];EOR W3,W6,W6;LDR W2,[X10,W3,SXTW]"},
       .loop = "Wait:;LDR W5,[X13];CBNZ W5,Done;$b;B Wait;Done:",
       .round = "LDR W5,[X13];CBNZ W5,Done;$b;$n",
       .stuck = "MOV W0,#1;Done:",
       .stuck_register = "X0",
       .full_fences = {"DMB SY"},
       .go = "MOV W9,#1;STR W9,[X13]"},
      {.name = "RISCV",
       .before = {"xor x13,x11,x11", "xor x13,x11,x11;lr.w x6,0(x20)", "li x13,0"},
       .bodies = {"li x13,0", "xor x13,x11,x11", "lw x6,0(x21);xor x13,x6,x6", "lr.w x6,0(<x20,x22>)",
                  "li x9,1;amoswap.w<,.aq> x6,x9,(x21)", "sw x13,0(x22)"},
       .after = {"add x7,x20,x13;lw x12,0(x7)", "add x7,x20,x13;lw x12,0(x7)", "li x9,2;sc.w x12,x9,0(x20)",
                 "lw x6,0(<x21,x22>);xor x13,x6,x6;add x7,x20,x13;lw x12,0(x7)"},
       .loop = "Wait:;lw x5,0(x23);bne x5,x0,Done;$b;beq x0,x0,Wait;Done:",
       .round = "lw x5,0(x23);bne x5,x0,Done;$b;$n",
       .stuck = "li x10,1;Done:",
       .stuck_register = "x10",
       .full_fences = {"fence rw,rw"},
       .go = "li x9,1;sw x9,0(x23)"}};
  return all;
}

class Generator {
 public:
  Generator(const Recipe& recipe, unsigned seed) : recipe_(recipe), random_(seed), threads_(seed % 5 == 0 ? 3 : 2) {}

  std::string text(const std::string& name) {
    std::vector<Strings> bodies;
    bodies.reserve(threads_);
    for (int thread = 0; thread < threads_; ++thread) bodies.push_back(body(thread));
    const std::string code = recipe_.parameters.empty() ? assembly(name, bodies) : source(name, bodies);
    return code + "locations [" + observed_ + "]\nexists (x=1)\n";
  }

  std::string waiting_text(const std::string& name, const WaitingRecipe& waiting, std::optional<int> rounds) {
    threads_ = 3;
    has_go_ = true;
    const Strings& at = recipe_.locations;
    const Strings first{filled(below(2) == 0 ? recipe_.reads[0] : recipe_.writes[0], at[0], 0),
                        pick(waiting.full_fences)};
    reads_ = 0;
    std::vector<Strings> bodies{first, {filled(recipe_.reads[0], at[1], 1), pick(waiting.before)}, {waiting.go}};
    bodies[0].push_back(filled(recipe_.writes[0], at[1], 0));

    std::string body = picked_from(pick(waiting.bodies));
    if (below(2) == 0) body += (recipe_.parameters.empty() ? ";" : " ") + picked_from(pick(waiting.bodies));
    std::string wait = rounds ? waiting.stuck : waiting.loop;
    // What the last round's body does is of no account, since the filter drops a thread that gets there.
    for (int round = 0; rounds && round <= *rounds; ++round)
      wait = replace_all(round == 0 ? replace_all(replace_all(waiting.round, "$b;", ""), "$b", "") : waiting.round,
                         "$n", wait);
    bodies[1].push_back(replace_all(wait, "$b", body));
    bodies[1].push_back(picked_from(pick(waiting.after)));
    if (!recipe_.sections.empty()) {
      bodies[1].insert(bodies[1].begin(), recipe_.sections[0].first);
      bodies[1].push_back(recipe_.sections[0].second);
    }
    const std::string code = recipe_.parameters.empty() ? assembly(name, bodies) : source(name, bodies);
    return fmt::format("{}locations [{} 1:{};]\nfilter (1:{}=0)\nexists (x=1)\n", code, observed_,
                       replace_all(recipe_.registers[2], "W", "X"), waiting.stuck_register);
  }

 private:
  // The standard's distributions differ from one library to the next, but its generators do not.
  int below(std::size_t limit) { return static_cast<int>(random_() % limit); }
  std::string pick(const Strings& choices) { return choices[below(choices.size())]; }

  std::string picked_from(const std::string& step) { return with_choices_made(step, random_); }

  std::string filled(const std::string& pattern, const std::string& location, int thread) {
    std::string step = replace_all(replace_all(picked_from(pattern), "@", location), "$p", recipe_.registers[reads_]);
    if (contains(step, "$r")) {
      const std::string& read = recipe_.registers[++reads_];
      observed_ += fmt::format(" {}:{};", thread, replace_all(read, "W", "X"));
      step = replace_all(step, "$r", read);
    }
    return replace_all(replace_all(step, "$v", std::to_string(thread + 1)), "$l", fmt::format("L{}", labels_++));
  }

  // Each thread goes from its own location to the next one's, as in the cycles that show reordering.
  Strings body(int thread) {
    reads_ = 0;
    const int accesses = threads_ == 2 ? 2 + below(2) : 2;
    Strings steps;
    for (int access = 0; access < accesses; ++access) {
      if (access > 0 && below(3) == 0) steps.push_back(filled(pick(recipe_.fences), "", thread));
      const int location = below(6) == 0 ? below(threads_) : (thread + access) % threads_;
      steps.push_back(
          filled(pick(below(2) == 0 ? recipe_.reads : recipe_.writes), recipe_.locations[location], thread));
    }
    if (recipe_.sections.empty() || below(3) == 0) return steps;
    const auto& [opening, closing] = recipe_.sections[below(recipe_.sections.size())];
    steps.insert(opening.empty() || below(3) == 0 ? steps.begin() + 1 : steps.end(), closing);
    if (!opening.empty()) steps.insert(steps.begin(), opening);
    return steps;
  }

  std::string source(const std::string& name, const std::vector<Strings>& bodies) const {
    std::string text = "C " + name + "\n{}\n";
    for (int thread = 0; thread < threads_; ++thread)
      text += fmt::format("P{}({}) {{\n  int r0 = 0; int r1 = 0; int r2 = 0; int r3 = 0;\n  {}\n}}\n", thread,
                          recipe_.parameters + (has_go_ ? recipe_.go : ""), join(bodies[thread], "\n  "));
    return text;
  }

  std::string assembly(const std::string& name, const std::vector<Strings>& bodies) const {
    std::string addresses;
    Strings threads;
    for (int thread = 0; thread < threads_; ++thread) {
      addresses += replace_all(recipe_.addresses + (has_go_ ? recipe_.go : ""), "T", std::to_string(thread));
      threads.push_back(join(bodies[thread], ";"));
    }
    return fmt::format("{} {}\n{{ {}}}\n{}", recipe_.name, name, addresses, assembly_columns(threads));
  }

  const Recipe& recipe_;
  std::mt19937 random_;
  int threads_;
  bool has_go_ = false;
  int reads_ = 0;
  int labels_ = 0;
  std::string observed_ = "x; y;";
};

}  // namespace

std::string with_choices_made(std::string text, std::mt19937& random, char separator) {
  for (auto close = text.find('>'); close != std::string::npos; close = text.find('>')) {
    const auto open = text.rfind('<', close);
    const Strings choices = split(text.substr(open + 1, close - open - 1), separator);
    text.replace(open, close + 1 - open, choices[random() % choices.size()]);
  }
  return text;
}

std::string assembly_columns(const Strings& threads) {
  std::vector<Strings> columns;
  std::size_t height = 0;
  for (const std::string& thread : threads) {
    columns.push_back(split(fmt::format("P{};{}", columns.size(), thread), ';'));
    height = std::max(height, columns.back().size());
  }
  std::string text;
  for (std::size_t row = 0; row < height; ++row) {
    Strings cells;
    for (const Strings& column : columns) cells.push_back(row < column.size() ? column[row] : "");
    text += " " + join(cells, " | ") + " ;\n";
  }
  return text;
}

std::string waiting_test(std::string_view dialect, unsigned seed, std::optional<int> rounds) {
  return Generator(*find_named(recipes(), dialect), seed)
      .waiting_text(fmt::format("{}-wait-{}", dialect, seed), *find_named(waiting_recipes(), dialect), rounds);
}

std::string generated_test(std::string_view dialect, unsigned seed) {
  return Generator(*find_named(recipes(), dialect), seed).text(fmt::format("{}-{}", dialect, seed));
}

}  // namespace fenceline
