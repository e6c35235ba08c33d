// Pointers, everyday C and C++, compilers' instructions, the kernel's dialect and RISC-V.
#include <fmt/format.h>

#include "base/machine/processor.hpp"
#include "checker/models/models.hpp"
#include "harness.hpp"
#include "language/syntax/print.hpp"
#include "record/file/result_file.hpp"

namespace fenceline {
namespace {

std::string states_of(const language::Test& test, std::string_view model = "sc") {
  const Exploration exploration = explore(test, model_named(model));
  Strings states;
  for (const State& state : exploration.states) states.push_back(state_text(test, state));
  return join(states, " | ") + exploration.fault.text;
}

bool allows(std::string_view model, const std::string& text) {
  return explore(parsed(text), model_named(model)).allowed().value();
}

std::string in_c(const std::string& body, const std::string& before = "") {
  return fmt::format(
      "C t\n{{ int a[3] = {{10, 20, 30}}; int d = 7; int* p = &d; }}\n{}\n"
      "P0(atomic_int* x, int* a, int* d, _Atomic(int*)* p, mtx_t* m) {{ int r = 0; {} }}\nlocations [x;] exists "
      "(0:r=0)",
      before, body);
}

std::string in_assembly(const std::string& dialect, const std::string& initial, const std::string& code,
                        const std::string& shown) {
  return fmt::format("{} t\n{{ {} }}\nP0 ;\n{} ;\nlocations [{}] exists (true)", dialect, initial,
                     replace_all(code, " / ", " ;\n"), shown);
}

struct Case {
  std::string text;
  std::string states;
};

const std::vector<Case>& cases() {
  static const std::vector<Case> all{
      {in_c("x->store(3, std::memory_order::release); r = (*x).load() + x->fetch_add(2);"),
       "0:r=6; [x]=5; | 0:r=8; [x]=5;"},
      {in_c("auto e = 0; r = x->compare_exchange_strong(e, 4, std::memory_order_acq_rel);"), "0:r=1; [x]=4;"},
      {in_c("r = __atomic_add_fetch(x, 2, __ATOMIC_RELAXED); r += __atomic_load_n(x, __ATOMIC_CONSUME);"),
       "0:r=4; [x]=2;"},
      {in_c("r = __sync_val_compare_and_swap(x, 0, 6); r += __sync_and_and_fetch(x, 3); __sync_synchronize();"),
       "0:r=2; [x]=2;"},
      {in_c("r = *d > 5 ? atomic_fetch_add(x, 1) + 9 : atomic_fetch_add(x, 100);"), "0:r=9; [x]=1;"},
      {in_c("r = 1; r <<= 4; r >>= 1; r = static_cast<unsigned char>(r + 250);"), "0:r=2; [x]=0;"},
      {in_c("int i = 0; r = a[i++]; r += a[++i]; r += i;"), "0:r=42; [x]=0;"},
      {in_c("if (r && (r = 5)) r = 6; if (!r || (r = 7)) r += 1;"), "0:r=1; [x]=0;"},
      {in_c("do { if (r == 1) continue; *d += 1; } while ((r = atomic_fetch_add(x, 1)) < 2); r = *d;"),
       "0:r=9; [x]=3;"},
      {in_c("for (int i = 0, j = 3; i < j; i++, j--) r += 1;"), "0:r=2; [x]=0;"},
      {in_c("while (1) { if (++r == 3) return; } r = 9;"), "0:r=3; [x]=0;"},
      {in_c("if (*d == 7) goto out; r = 1; out: r += 2;"), "0:r=2; [x]=0;"},
      {in_c("SET(x, N + 1); r = N;", "#define N 4\n#define SET(p, v) \\\n atomic_store(p, (v))"), "0:r=4; [x]=5;"},
      {in_c("r = find(a, 20); r += find(a, 5);",
            "int find(int* in, int v) { for (int i = 0; i < 3; i++) if (in[i] == v) return i; return -5; }"),
       "0:r=-4; [x]=0;"},
      {in_c("put(x, 3, memory_order_release);",
            "static inline void put(atomic_int* to, int n, memory_order o) { while (n--) atomic_fetch_add_explicit(to, "
            "1, o); }"),
       "0:r=0; [x]=3;"},
      {in_c("{ std::lock_guard<std::mutex> g(*m); r = 1; } mtx_lock(m); r += 1; mtx_unlock(m);"), "0:r=2; [x]=0;"},
      {"C t\n{}\nstd::atomic<int> n{1};\nint plain = 2;\nvoid P0() { n++; n += plain; int r = n; n = 9; }\nexists "
       "(0:r=0 /\\ n=0)",
       "0:r=4; [n]=9;"},
      {"C t\n{}\nP0(std::atomic<int>& n, std::atomic_flag& f) { n.store(2); int r = f.test_and_set(); f.clear(); "
       "}\nexists (0:r=0 /\\ n=0)",
       "0:r=0; [n]=2;"},
      {in_c("int* q = a + 2; r = *q + q[-1] + (q - a);"), "0:r=52; [x]=0;"},
      {in_c("int* e = d; if (atomic_compare_exchange_strong(p, &e, &a[1])) { int* q = atomic_fetch_add(p, 1); r = *q; "
            "q = *p; r += *q; }"),
       "0:r=50; [x]=0;"},
      {"C t\n{ int a[2] = {0, 0}; }\nP0(int* a, int** p) { int* r = a; *p = r + 1; }\nexists (0:r=a /\\ p=&a[1])",
       "0:r=a; [p]=&a[1];"},
      {"C t\n{}\nP0(atomic_t* x, int* y) { atomic_set(x, 2); int r = atomic_dec_and_test(x); r += atomic_add_return(4, "
       "x); r += cmpxchg(y, 0, 3); atomic_andnot(1, x); }\nexists (0:r=0 /\\ x=0 /\\ y=0)",
       "0:r=5; [x]=4; [y]=3;"},
      {in_assembly("X86_64", "uint64_t y=5; p=y;",
                   "movq p(%rip),%rax / movq (%rax),%rbx / leaq z(%rip),%rcx / movq %rcx,(p) / lock orq $0,(%rsp)",
                   "0:rax; 0:rbx; p;"),
       "0:rax=y; 0:rbx=5; [p]=z;"},
      {in_assembly("X86_64", "int a[3]={1,2,3}; 0:rax=a;",
                   "movl $2,%ecx / movl (%rax,%rcx,4),%ebx / addl 4(%rax),%ebx / movl %ebx,(%rax)", "a[0];"),
       "a[0]=5;"},
      {in_assembly("X86", "y=5; p=y;", "MOV EAX,[p] / MOV EBX,[EAX] / LOCK ADD [ESP],$0", "0:EAX; 0:EBX;"),
       "0:EAX=y; 0:EBX=5;"},
      {in_assembly("AArch64", "",
                   "MOVZ W0,#1,LSL #16 / MOVK W0,#2 / CMP W0,#3 / CSET W1,GT / CINC W2,W1,LT / CSNEG W3,W1,W1,EQ / "
                   "SXTW X4,W3 / ADD W5,W1,W1,LSL #3",
                   "0:X0; 0:X1; 0:X2; 0:X4; 0:X5;"),
       "0:X0=65538; 0:X1=1; 0:X2=1; 0:X4=-1; 0:X5=9;"},
      {in_assembly(
           "AArch64", "",
           "MOV W0,#4 / TBNZ W0,#2,.+8 / ADD W1,W1,#8 / 1: ADD W1,W1,#1 / SUBS W0,W0,#1 / bne 1b / RET / MOV W1,#0",
           "0:X1;"),
       "0:X1=4;"},
      {in_assembly("AArch64", "int a[2]={1,2}; p=a; %p=p;",
                   "LDR X0,[%p] / MOV W1,#1 / LDR W2,[X0,W1,SXTW #2] / STR W2,[X0]", "0:X0; a[0];"),
       "0:X0=a; a[0]=2;"},
      {in_assembly("RISCV", "x=-2; 0:a0=x;",
                   "li t0,3 / amoadd.w.aq a1,t0,(a0) / blt a1,x0,L / li a1,9 / L: slli a2,t0,2 / fence.tso",
                   "0:a1; 0:a2; x;"),
       "0:x11=-2; 0:x12=12; [x]=1;"},
  };
  return all;
}

TEST(Spellings, MeanWhatTheyMeanInTheirLanguageAndPrintBack) {
  for (const Case& known : cases()) {
    SCOPED_TRACE(known.text);
    EXPECT_EQ(error_of([&] {
                const language::Test test = parsed(known.text);
                EXPECT_EQ(states_of(test), known.states);
                EXPECT_EQ(states_of(parsed(print_litmus(test))), known.states) << print_litmus(test);
              }),
              "");
  }
}

using Dialects = Shell;

TEST_F(Dialects, TheHardwareAgreesOnEverySpelling) {
  Strings wanted;
  for (const Case& known : cases()) {
    const Dialect& dialect = *parsed(known.text).dialect;
    if (dialect.is_assembly() && dialect.architecture != native_architecture) continue;
    write(fmt::format("{:02}.litmus", wanted.size()), known.text);
    wanted.push_back(known.states);
  }
  const Results results = results_of("??.litmus -n 3000");
  ASSERT_EQ(results.runs.size(), wanted.size());
  for (std::size_t i = 0; i < wanted.size(); ++i)
    for (const Outcome& outcome : results.runs[i].outcomes)
      EXPECT_TRUE(mentions(wanted[i], outcome.state)) << results.runs[i].source;
}

TEST(Spellings, ARefusalNamesWhatIsThereAndSuggestsNoOtherMeaning) {
  for (const auto& [text, named] : std::vector<std::pair<std::string, std::string>>{
           {in_c("r = atomic_load_explicit(x, std::memory_order_aquire);"), "unknown memory order 'aquire'"},
           {in_c("r = __atomic_fetch_nand(x, 1, 0);"), "the function '__atomic_fetch_nand'"},
           {in_c("x->wait(0);"), "member function 'wait'"},
           {in_c("r = atomic_load(a + r);"), "read differently"},
           {in_c("r = d;"), "write *d"},
           {in_c("back: r++; goto back;"), "backwards"},
           {in_c("r = f();", "int f() { return f(); }"), "recursion"},
           {in_c("r = N;", "#define N N"), "'N' is neither"},
           {in_c("", "#ifdef X"), "#ifdef"},
           {in_c("r = *d + (*a = 1);"), "order that C leaves open"},
           {in_c("r = atomic_load(x); smp_mb();"), "no model covers both"},
           {"#include <thread>\nint main() {}", "fenceline check PROGRAM.cpp"},
           {"C t\n{}\nP0(int* s) { srcu_read_lock(s); }\nexists (s=0)", "SRCU"},
           {"PPC t\n{}", "POWER"},
           {in_assembly("RISCV", "0:a0=x;", "lb a1,0(a0)", "x;"), "mixed sizes"}}) {
    const std::string error = error_of([&, source = text] { parsed(source); });
    EXPECT_TRUE(mentions(error, named));
    EXPECT_FALSE(mentions(error, "did you mean"));
  }
}

TEST(Pointers, NoModelGuessesTheBitsOfAnAddress) {
  EXPECT_TRUE(mentions(error_of([] { states_of(parsed(in_c("r = (long)*p >> 8;"))); }), "bits of an address"));
  EXPECT_EQ(states_of(parsed(in_c("long marked = (long)*p | 1; r = (marked & 1) + *(int*)(marked & ~1L);"))),
            "0:r=8; [x]=0;");
}

TEST(Pointers, ALoadThroughOneIsOrderedOnArmUnlessTheCompilerCanKnowIt) {
  const auto reader = [](const std::string& body) {
    return fmt::format(
        "C t\n{{ int* p = 0; }}\nP0(atomic_int* n, _Atomic(int*)* p) {{ atomic_store_explicit(n, 1, "
        "memory_order_relaxed); atomic_store(p, n); }}\n"
        "P1(atomic_int* n, _Atomic(int*)* p) {{ int r = 1; int* q = atomic_load_explicit(p, memory_order_relaxed); {} "
        "r = atomic_load_explicit(q, memory_order_relaxed); }}\nexists (1:r=0)",
        body);
  };
  EXPECT_FALSE(allows("armv8", reader("if (q)")));
  EXPECT_TRUE(allows("armv8", reader("if (q == n)")));
  EXPECT_TRUE(allows("c++", reader("if (q)")));
}

TEST_F(Dialects, ABadPointerIsAnOutcomeWithAName) {
  write("null.litmus", "C null\n{ int* p = 0; }\nP0(int** p) { int* q = *p; int r = *q; }\nexists (0:r=1)");
  write("wild.litmus", in_c("r = a[*d];"));
  const Results results = results_of("null.litmus wild.litmus -n 500");
  EXPECT_EQ(results.runs.at(0).outcomes.at(0).state, "null dereference");
  EXPECT_EQ(results.runs.at(0).outcomes.at(0).count, 500U);
  EXPECT_EQ(results.runs.at(1).outcomes.at(0).state, "wild dereference");
  EXPECT_EQ(results.runs.at(1).verdict, Verdict::inconclusive);
  EXPECT_TRUE(mentions(run("fenceline explain null.litmus").out, "P0 can dereference a null pointer on line 3"));
}

std::string in_kernel(const std::string& first, const std::string& second, const std::string& condition) {
  const std::string parameters = "(int* x, int* y, int* z, spinlock_t* l)";
  return fmt::format("C t\n{{}}\nP0{0} {{\n{1}\n}}\nP1{0} {{\n{2}\n}}\nexists ({3})", parameters, first, second,
                     condition);
}

std::string kernel_message_passing(const std::string& writer, const std::string& reader) {
  return in_kernel(fmt::format("WRITE_ONCE(*x, 1); {}\nWRITE_ONCE(*y, 1);", writer),
                   fmt::format("int a = READ_ONCE(*y); {}\nint b = READ_ONCE(*x);", reader), "1:a=1 /\\ 1:b=0");
}

TEST(Lkmm, OrdersWhatTheKernelsDocumentationSays) {
  EXPECT_TRUE(allows("lkmm", kernel_message_passing("smp_wmb();", "")));
  EXPECT_FALSE(allows("lkmm", kernel_message_passing("smp_wmb();", "smp_rmb();")));
  EXPECT_FALSE(allows("lkmm", kernel_message_passing("xchg(z, 1);", "smp_rmb();")));
  EXPECT_TRUE(allows("lkmm", kernel_message_passing("cmpxchg(z, 5, 1);", "smp_rmb();"))) << "a failure orders nothing";
  EXPECT_TRUE(allows("lkmm", kernel_message_passing("atomic_inc(z);", "smp_rmb();")));
  EXPECT_FALSE(allows("lkmm", kernel_message_passing("smp_mb__before_atomic(); atomic_inc(z);", "smp_rmb();")));
  const std::string other = "int b = READ_ONCE(*y); smp_mb(); WRITE_ONCE(*x, 1);";
  EXPECT_FALSE(allows("lkmm", in_kernel("int a = READ_ONCE(*x); if (a) WRITE_ONCE(*y, 1);", other, "0:a=1 /\\ 1:b=1")));
  EXPECT_TRUE(allows("lkmm", in_kernel("int a = READ_ONCE(*x); if (a) WRITE_ONCE(*z, 1); WRITE_ONCE(*y, 1);", other,
                                       "0:a=1 /\\ 1:b=1")))
      << "a control dependency ends with its if";
}

TEST(Lkmm, PlainAccessesRaceUnlessALockOrdersThem) {
  const auto races = [](const std::string& body) {
    return explore(parsed(in_kernel(body, body, "x=1")), model_named("lkmm")).racy;
  };
  EXPECT_TRUE(races("*x += 1;"));
  EXPECT_FALSE(races("spin_lock(l); *x += 1; spin_unlock(l);"));
}

TEST_F(Dialects, AGracePeriodWaitsForReadersInTheModelAndOnTheHardware) {
  const std::string text =
      in_kernel("rcu_read_lock(); WRITE_ONCE(*x, 1); WRITE_ONCE(*y, 1); rcu_read_unlock();",
                "int a = READ_ONCE(*x); synchronize_rcu(); int b = READ_ONCE(*y);", "1:a=1 /\\ 1:b=0");
  for (const char* model : {"lkmm", "sc", "tso", "armv8", "rvwmo"}) EXPECT_FALSE(allows(model, text)) << model;
  EXPECT_TRUE(allows("sc", replace_all(text, "synchronize_rcu", "smp_mb")));
  write("t.litmus", text);
  EXPECT_EQ(results_of("t.litmus -t 100ms").runs.at(0).verdict, Verdict::guaranteed);
}

TEST_F(Dialects, FixAnswersInTheKernelsOwnWords) {
  write("t.litmus", kernel_message_passing("", ""));
  const Reply reply = run("fenceline fix t.litmus --no-run -o fixed.litmus");
  EXPECT_TRUE(mentions(reply.out, "smp_store_release(y, 1)"));
  EXPECT_TRUE(mentions(reply.out, "smp_load_acquire(y)"));
  EXPECT_FALSE(allows("lkmm", read("fixed.litmus")));
}

TEST(Rvwmo, FencesOrderThePairsThatTheyName) {
  const auto store_buffering = [](const std::string& fence) {
    return fmt::format(
        "RISCV t\n{{ 0:x5=1; 1:x5=1; 0:x6=x; 0:x7=y; 1:x6=y; 1:x7=x; }}\nP0 | P1 ;\nsw x5,0(x6) | sw x5,0(x6) ;\n{0} | "
        "{0} ;\n"
        "lw x8,0(x7) | lw x8,0(x7) ;\nexists (0:x8=0 /\\ 1:x8=0)",
        fence);
  };
  for (const char* fence : {"fence", "fence w,r", "fence rw,rw"})
    EXPECT_FALSE(allows("rvwmo", store_buffering(fence))) << fence;
  for (const char* fence : {"fence.tso", "fence r,rw", "fence.i"})
    EXPECT_TRUE(allows("rvwmo", store_buffering(fence))) << fence;
}

TEST_F(Dialects, CGetsRvwmoOnlyOnRequest) {
  const auto allowed = [](const char* test, OrderChoice order) {
    return explore(from_catalogue(test, {order, FenceChoice::none}), model_named("rvwmo")).allowed();
  };
  EXPECT_EQ(allowed("MP", OrderChoice::relaxed), true);
  EXPECT_EQ(allowed("MP", OrderChoice::acq_rel), false);
  EXPECT_EQ(allowed("SB", OrderChoice::acq_rel), true);
  EXPECT_EQ(allowed("SB", OrderChoice::seq_cst), false);
  EXPECT_FALSE(mentions(run("fenceline check SB").out, "rvwmo"));
}

}  // namespace
}  // namespace fenceline
