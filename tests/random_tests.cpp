#include "random_tests.hpp"

#include <fmt/format.h>

#include <cstdlib>
#include <random>

#include "base/support/text.hpp"
#include "harness.hpp"

namespace fenceline {
namespace {

constexpr int steps_in_thread = 3;

std::string pick(std::mt19937& random, const Strings& choices) { return choices[random() % choices.size()]; }

// In a step, @ is a location, # a value, and % the number of a new register.
std::string fill(const std::string& step, const std::string& location, int value, int reg) {
  return replace_all(replace_all(replace_all(step, "@", location), "#", std::to_string(value)), "%",
                     std::to_string(reg));
}

std::string c_step(std::mt19937& random) {
  const std::string store = fmt::format("atomic_store_explicit(@, #, memory_order_{});",
                                        pick(random, {"relaxed", "relaxed", "release", "seq_cst"}));
  const std::string load = fmt::format("r% = atomic_load_explicit(@, memory_order_{});",
                                       pick(random, {"relaxed", "relaxed", "acquire", "seq_cst"}));
  const std::string order = pick(random, {"relaxed", "acquire", "release", "acq_rel", "seq_cst"});
  return pick(random, {store, store, store, load, load, load, "if (r0 == 0) { " + store + " }",
                       "atomic_store_explicit(@, r0 + #, memory_order_relaxed);",
                       "atomic_thread_fence(memory_order_" + order + ");",
                       "r% = atomic_fetch_add_explicit(@, 1, memory_order_" + order + ");",
                       "r% = atomic_exchange_explicit(@, #, memory_order_" + order + ");",
                       "r% = 0; atomic_compare_exchange_strong_explicit(@, &r%, #, memory_order_" + order +
                           ", memory_order_relaxed);"});
}

// In these, ~ marks a place for a private statement.
std::string looping_step(std::mt19937& random) {
  const std::string load = fmt::format("load(@, {})", pick(random, {"relaxed", "relaxed", "acquire", "seq_cst"}));
  const std::string store =
      fmt::format("~store(@, #, {});", pick(random, {"relaxed", "relaxed", "release", "seq_cst"}));
  const std::string fence = fmt::format("~fence({});", pick(random, {"acquire", "release", "seq_cst"}));
  const std::string tries = pick(random, {"1", "3", "4"});
  return pick(random,
              {store, store, store, store, fence, "~r% = " + load + ";", "~r% = " + load + ";",
               "~while (" + load + " == 0) { ~ }", "~while (r% < " + tries + " && " + load + " == 0) { ~r% = r% + 1; }",
               "~if (r0 == " + tries + ") { " + store + " } else { " + fence + " }",
               "~for (int i% = 0; i% < 2; i%++) { ~store(@, i% + #, relaxed); }",
               "~while (fetch_add(@, 1, relaxed) < " + tries + ") { ~ }",
               "~do { ~r% = " + load + "; } while (!weak_cas(@, &r%, #, acq_rel));"});
}

std::string assembly_rows(unsigned seed, const Strings& instructions, const Strings& locations) {
  std::mt19937 random(seed);
  std::string rows = " P0 | P1 ;\n";
  for (int row = 0; row <= steps_in_thread; ++row) {
    for (const char* end : {" | ", " ;\n"}) {
      const std::string location = pick(random, locations);
      rows += fill(pick(random, instructions), location, row + 1, row) + end;
    }
  }
  return rows;
}

}  // namespace

unsigned seeds_for_oracle(unsigned usual) {
  const char* scale = std::getenv("ORACLE_SCALE");
  return scale ? static_cast<unsigned>(usual * std::stod(scale)) : usual;
}

std::string random_c_test(unsigned seed) {
  std::mt19937 random(seed);
  std::string text = "C random\n{ x = 0; y = 0; }\n";
  std::string observed = "x; y;";
  for (int thread = 0; thread < (seed % 8 == 0 ? 3 : 2); ++thread) {
    text += fmt::format("P{} (atomic_int* x, atomic_int* y) {{\n  int r0 = 0; int r1 = 0; int r2 = 0;\n", thread);
    for (int step = 0; step < steps_in_thread; ++step) {
      const std::string location = pick(random, {"x", "y"});
      text += "  " + fill(c_step(random), location, thread + 1, step) + "\n";
      observed += fmt::format(" {}:r{};", thread, step);
    }
    text += "}\n";
  }
  return text + "locations [" + observed + "]\nexists (0:r2=0 /\\ 1:r2=0)\n";
}

std::string random_looping_test(unsigned seed, bool padded) {
  std::mt19937 random(seed);
  Strings threads;
  for (int thread = 0; thread < 2; ++thread) {
    std::string body = "int r0 = 0; int r1 = 0; int r2 = 0; int unused = 0;\n";
    for (int step = 0; step < steps_in_thread; ++step) {
      const std::string location = (step + thread) % 2 == 0 ? "x" : "y";
      body += fill(looping_step(random), location, thread + 1, step) + "\n";
    }
    threads.push_back(replace_all(body, "~", padded ? "unused = unused + 1; " : ""));
  }
  return c_test(threads, "locations [x; y; 0:r0; 0:r2; 1:r0; 1:r2;]\nexists (0:r1=0 /\\ 1:r1=0)");
}

std::string random_x86_test(unsigned seed) {
  const Strings instructions{"MOV [@],$#",   "MOV EAX,[@]",      "MOV EBX,[@]", "MFENCE",
                             "XCHG [@],EAX", "LOCK; ADD [@],$#", "INC EBX"};
  return "X86 random\n{ x=0; y=0; }\n" + assembly_rows(seed, instructions, {"x", "y"}) +
         "locations [x; y; 0:EBX; 1:EBX;]\nexists (0:EAX=0 /\\ 1:EAX=0)\n";
}

std::string random_streaming_test(unsigned seed) {
  const Strings instructions{"MOVNTI [@],ECX", "MOVNTI [@],EDX", "MOV [@],$#", "MOV EAX,[@]",     "MOV EBX,[@]",
                             "SFENCE",         "LFENCE",         "MFENCE",     "LOCK; ADD [@],$#"};
  return "X86 random\n{ x=0; y=0; 0:ECX=4; 0:EDX=5; 1:ECX=6; 1:EDX=7; }\n" +
         assembly_rows(seed, instructions, {"x", "y"}) +
         "locations [x; y; 0:EBX; 1:EBX;]\nexists (0:EAX=0 /\\ 1:EAX=0)\n";
}

std::string random_aarch64_test(unsigned seed) {
  const Strings instructions{"STR W9,[@]",        "STLR W9,[@]",   "LDR W%,[@]",  "LDAR W%,[@]",
                             "LDAPR W%,[@]",      "DMB ISH",       "DMB ST",      "SWP W9,W%,[@]",
                             "LDADDAL W9,W%,[@]", "CAS W%,W9,[@]", "ADD W9,W0,W9"};
  return "AArch64 random\n{ 0:X10=x; 0:X11=y; 0:X9=1; 1:X10=x; 1:X11=y; 1:X9=2; }\n" +
         assembly_rows(seed, instructions, {"X10", "X11"}) +
         "locations [x; y; 0:X1; 1:X1;]\nexists (0:X3=0 /\\ 1:X3=0)\n";
}

std::string random_riscv_test(unsigned seed) {
  const Strings instructions{"sw x9,0(@)",   "lw x1%,0(@)", "fence rw,rw",          "fence r,rw",
                             "fence w,w",    "fence.tso",   "amoswap.w x1%,x9,(@)", "amoadd.w.aq.rl x1%,x9,(@)",
                             "add x9,x10,x9"};
  return "RISCV random\n{ 0:x5=x; 0:x6=y; 0:x9=1; 1:x5=x; 1:x6=y; 1:x9=2; }\n" +
         assembly_rows(seed, instructions, {"x5", "x6"}) +
         "locations [x; y; 0:x11; 1:x11;]\nexists (0:x13=0 /\\ 1:x13=0)\n";
}

}  // namespace fenceline
