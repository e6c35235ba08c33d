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
       .parameters = "atomic_int* x, atomic_int* y, atomic_int* z, int* d"},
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
                    {"", "synchronize_rcu();"}}},
      {.name = "X86",
       .locations = {"x", "y", "z"},
       .registers = {"EDX", "EAX", "EBX", "ECX"},
       .reads = {"MOV $r,[@]", "MOV $r,[@]", "MOV $r,$$v;XCHG [@],$r"},
       .writes = {"MOV [@],$$v", "MOV [@],$$v", "MOV [@],$p"},
       .fences = {"MFENCE"}},
      {.name = "AArch64",
       .locations = {"X10", "X11", "X12"},
       .registers = {"W0", "W1", "W2", "W3"},
       .reads = {"<LDR,LDR,LDAR,LDAPR> $r,[@]", "EOR W8,$p,$p;LDR $r,[@,W8,SXTW]",
                 "CBNZ $p,$l;$l:;<NOP,ISB>;LDR $r,[@]", "MOV W9,#$v;<SWP,SWPA,SWPL,LDADD,LDADDAL> W9,$r,[@]",
                 "MOV W9,#$v;<LDXR,LDAXR> $r,[@];<STXR,STLXR> W7,W9,[@]"},
       .writes = {"MOV W9,#$v;<STR,STR,STLR> W9,[@]", "EOR W8,$p,$p;ADD W9,W8,#$v;STR W9,[@]",
                  "EOR W8,$p,$p;MOV W9,#$v;STR W9,[@,W8,SXTW]", "<CBZ,CBNZ> $p,$l;MOV W9,#$v;STR W9,[@];$l:"},
       .fences = {"DMB <SY,LD,ST>"},
       .addresses = "T:X10=x; T:X11=y; T:X12=z; "},
      {.name = "RISCV",
       .locations = {"x20", "x21", "x22"},
       .registers = {"x10", "x11", "x12", "x13"},
       .reads = {"lw<,,.aq> $r,0(@)", "xor x8,$p,$p;add x7,@,x8;lw $r,0(x7)",
                 "li x9,$v;<amoswap,amoadd>.w<,.aq,.rl,.aq.rl> $r,x9,(@)",
                 "li x9,$v;lr.w<,.aq> $r,0(@);sc.w<,.rl> x6,x9,0(@)"},
       .writes = {"li x9,$v;sw<,,.rl> x9,0(@)", "xor x8,$p,$p;ori x9,x8,$v;sw x9,0(@)",
                  "xor x8,$p,$p;add x7,@,x8;li x9,$v;sw x9,0(x7)", "<beq,bne> $p,x0,$l;li x9,$v;sw x9,0(@);$l:"},
       .fences = {"fence <r,w,rw>,<r,w,rw>", "fence.tso"},
       .addresses = "T:x20=x; T:x21=y; T:x22=z; "}};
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

 private:
  // The standard's distributions differ from one library to the next, but its generators do not.
  int below(std::size_t limit) { return static_cast<int>(random_() % limit); }
  std::string pick(const Strings& choices) { return choices[below(choices.size())]; }

  std::string filled(std::string step, const std::string& location, int thread) {
    for (auto open = step.find('<'); open != std::string::npos; open = step.find('<')) {
      const auto close = step.find('>', open);
      step.replace(open, close + 1 - open, pick(split(step.substr(open + 1, close - open - 1), ',')));
    }
    step = replace_all(replace_all(step, "@", location), "$p", recipe_.registers[reads_]);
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
                          recipe_.parameters, join(bodies[thread], "\n  "));
    return text;
  }

  std::string assembly(const std::string& name, const std::vector<Strings>& bodies) const {
    std::string addresses;
    std::vector<Strings> columns;
    std::size_t height = 0;
    for (int thread = 0; thread < threads_; ++thread) {
      addresses += replace_all(recipe_.addresses, "T", std::to_string(thread));
      columns.push_back(split(fmt::format("P{};{}", thread, join(bodies[thread], ";")), ';'));
      height = std::max(height, columns.back().size());
    }
    std::string text = fmt::format("{} {}\n{{ {}}}\n", recipe_.name, name, addresses);
    for (std::size_t row = 0; row < height; ++row) {
      Strings cells;
      for (const Strings& column : columns) cells.push_back(row < column.size() ? column[row] : "");
      text += " " + join(cells, " | ") + " ;\n";
    }
    return text;
  }

  const Recipe& recipe_;
  std::mt19937 random_;
  int threads_;
  int reads_ = 0;
  int labels_ = 0;
  std::string observed_ = "x; y;";
};

}  // namespace

std::string generated_test(std::string_view dialect, unsigned seed) {
  return Generator(*find_named(recipes(), dialect), seed).text(fmt::format("{}-{}", dialect, seed));
}

}  // namespace fenceline
