#include "oracle/c_programs.hpp"

#include <fmt/format.h>

#include <random>

#include "base/support/lookup.hpp"

namespace fenceline {
namespace {

// In a pattern, ` is the program's number, and $ with a letter is something to fill in:
//   $e an expression   $k a constant expression   $t a type   $o an operator   $m an order for an update
//   $v a variable      $g an object in memory     $s a statement
struct Patterns {
  Strings declarations;
  Strings reads;
  Strings effects;  // expressions that change something
  Strings statements;
};

const Strings c_types{"int",         "unsigned", "long", "unsigned long", "short",   "unsigned short",
                      "signed char", "uint8_t",  "bool", "int64_t",       "uint32_t"};
const Strings c_literals{"0",
                         "1",
                         "2",
                         "7",
                         "010",
                         "0x7f",
                         "255",
                         "65535u",
                         "2147483647",
                         "0x80000000",
                         "4294967296",
                         "3ul",
                         "0xFFFFFFFFFFFFFFFF",
                         "true",
                         "N`",
                         "K`"};
const Strings c_operators{"+", "-", "*", "&", "|", "^", "==", "!=", "<", "<=", ">", ">=", "&&", "||"};
const Strings c_orders{"relaxed", "acquire", "release", "acq_rel", "seq_cst"};
const Strings c_objects{"g`", "h`", "a`[$e & 3]", "*p`", "p`[-1]", "*(a` + ($e & 3))", "*(unsigned*)p`"};
const Strings c_expressions{"($e $o $e)",
                            "($e $o $e $o $e)",
                            "($e ? $e : $e)",
                            "(($t)$e)",
                            "(- $e)",
                            "(~$e)",
                            "(!$e)",
                            "(+ $e)",
                            "($e / (($e & 7) + 1))",
                            "($e % (($e & 7) + 2))",
                            "($e >> ($e & 15))",
                            "($e << ($e & 7))",
                            "(-NEGATED`($v))",
                            "(SUM`($e, $e) * 3)",
                            "(TWICE`(SUM`, $v))",
                            "mix`($e, $e)",
                            "find`(a`, $e)",
                            "late`($e)"};

const Patterns c_and_cpp{
    // NOLINTNEXTLINE(bugprone-suspicious-missing-comma): the macros are one text
    {"#define N` 4 // a size\n/*\n#define N` 9\n*/\n#define NEGATED`(v) -v\n#define SUM`(a, b) a + \\\n  b\n#define "
     "TWICE`(f, v) f(v, v)\n"
     "#define SWAP`(a, b) { long held = a; a = b; b = held; }",
     "static const $t K` = 077 - N`;", "$t g` = $k;", "$t h` = $k;", "int a`[N`] = {$k, $k, 3};", "int* p` = a` + 2;",
     "$t late`($t);", "static inline $t mix`($t a, $t b) { return a - b > 1 ? a $o b : b; }",
     "int find`(const int in[], int v) { for (int i = 0; i < N`; i++) if (in[i] == v) return i; return -1; }",
     "int bump`(int* v, int by) { *v += by; by++; return by; }",
     "$t late`($t v) { int g` = 2; while (g`--) v = v * 3 + 1; if (v & 1) goto out; v /= 2; out: return v; }"},
    {"atomic_load(&x`)", "atomic_load_explicit(&y`, memory_order_acquire)", "(x` + 0)",
     "__atomic_load_n(p`, __ATOMIC_RELAXED)"},
    {"($w = $e)", "($w += $e)", "($w++)", "(--$w)", "bump`(&e, $e)",
     "atomic_fetch_add_explicit(&x`, $e, memory_order_$m)", "atomic_exchange(&y`, $e)",
     "atomic_compare_exchange_strong(&x`, &e, $e)", "(y`++)", "__atomic_sub_fetch(p`, $e, __ATOMIC_SEQ_CST)",
     "__sync_val_compare_and_swap(a`, $e, $e)", "__sync_or_and_fetch(p`, $e)"},
    {"$v = $e;",
     "$v ^= $e;",
     "$v >>= 1;",
     "$g = $e;",
     "$g -= $e;",
     "g` *= $e, h` = $e;",
     "(*p`)--;",
     "$f;",
     "$f;",
     "y` ^= $e, x` = $e;",
     "(void)$f;",
     "if ($e) $s else $s",
     "if ($e) { $s $s }",
     "{ $t u = $k; $s g` += u; }",
     "{ $t g` = $k; h` = g`; $s }",
     "for (int i = 0; i < 3; i++) { if ($e) continue; $s if ($e) break; }",
     "{ int n = 2; do { $s } while (n-- > 0 && $e); }",
     "{ int n = 0; while (n++ < 2 && $e) $s }",
     "{ SWAP`(u, v) }",
     "{ int* q = &a`[$e & 3]; *q += $e; }",
     "if ($e) return;",
     "atomic_store_explicit(&x`, $e, memory_order_release);",
     "atomic_thread_fence(memory_order_$m);"}};

const Patterns only_c{
    {"atomic_int x` = $k;", "_Atomic unsigned char y` = $k;"}, {}, {}, {"{ atomic_int* q = &x`; *q += $e; }"}};

const Patterns only_cpp{
    {"std::atomic<int> x`{1 << 3};", "std::atomic<unsigned char> y`(N`);",
     "void fill`(int& slot, int& index) { index = (index + 1) & 3; slot = 7; }",
     "int guess`(std::atomic<int>& cell, int& expected, int v) { return cell.compare_exchange_strong(expected, 1) ? 0 "
     ": v; }"},
    {"x`.load()", "static_cast<$t>($e)"},
    {"x`.fetch_sub($e, std::memory_order::$m)", "x`.compare_exchange_strong(e, $e)", "guess`(x`, e, e)", "(y` ^= $e)",
     "(x` = $e)"},
    {"{ auto w = $e; w += 300; g` = w; }", "e &= 3, fill`(a`[e], e);",
     "{ auto* q = &x`; *q -= 2; q->store(*q + 1); }"}};

class ProgramWriter {
 public:
  ProgramWriter(unsigned seed, bool is_cpp)
      : random_(seed), number_(std::to_string(seed)), own_(is_cpp ? only_cpp : only_c) {}

  CProgram program() {
    late_types_ = {pick(c_types), pick(c_types)};
    std::string code;
    for (const std::string& declaration : joined(&Patterns::declarations)) {
      const bool is_late = contains(declaration, "late`");
      code += filled(is_late ? with_late_types(declaration) : declaration, 1) + "\n";
    }
    code += filled("long out`[3];\nvoid P0() {\n  $t u = $k; $t v = $k; int e = 8;\n", 1);
    for (int i = 0; i < 4; ++i) code += "  " + filled("$s", 2) + "\n";
    code += filled("  out`[0] = u; out`[1] = v; out`[2] = e;\n}\n", 0);
    return {code, split_words(filled("g` h` x` y` a`[0] a`[1] a`[2] a`[3] out`[0] out`[1] out`[2]", 0))};
  }

 private:
  std::size_t below(std::size_t limit) { return random_() % limit; }
  std::string pick(const Strings& choices) { return choices[below(choices.size())]; }

  Strings joined(Strings Patterns::*part) const {
    Strings all = c_and_cpp.*part;
    all.insert(all.end(), (own_.*part).begin(), (own_.*part).end());
    return all;
  }

  // The prototype and the definition must agree.
  std::string with_late_types(std::string pattern) const {
    for (const std::string& type : late_types_) pattern.replace(pattern.find("$t"), 2, type);
    return pattern;
  }

  std::string constant(int depth) {
    std::string literal = pick(c_literals);
    if (literal == "K`") literal = "N`";
    return depth <= 0 || below(2) == 0 ? literal : fmt::format("({} $o {})", literal, constant(depth - 1));
  }

  std::string expression(int depth) {
    const std::size_t kind = below(depth > 0 ? 20 : 9);
    if (kind < 3) return pick(c_literals);
    if (kind < 7) return below(3) == 0 ? "e" : "$v";
    if (kind == 7) return depth > -2 ? "(" + pick(c_objects) + ")" : "g`";
    if (kind == 8) return depth > -2 ? pick(joined(&Patterns::reads)) : "(x` + 0)";
    return kind == 9 ? "$f" : pick(c_expressions);
  }

  // Only a whole statement changes u, v or what is in memory by assignment, so nothing is assigned within its own
  // value.
  std::string pattern_for(char letter, int depth) {
    switch (letter) {
      case 'e': return expression(depth);
      case 'f': return replace_all(pick(joined(&Patterns::effects)), "$w", "e");
      case 'k': return constant(depth);
      case 't': return pick(c_types);
      case 'o': return pick(c_operators);
      case 'm': return pick(c_orders);
      case 'v': return below(2) == 0 ? "u" : "v";
      case 'g': return pick(c_objects);
      default: return depth > 0 ? pick(joined(&Patterns::statements)) : "$v += $e;";
    }
  }

  std::string filled(const std::string& pattern, int depth) {
    std::string text;
    for (std::size_t at = 0; at < pattern.size(); ++at) {
      if (pattern[at] == '$') {
        const char letter = pattern[++at];
        const std::string inner = pattern_for(letter, letter == 's' ? depth : depth + 1);
        // C leaves it undefined to assign to e within the value that is assigned to it.
        const bool assigns_e = letter == 'f' && inner.starts_with("(e") && contains(inner, "$e");
        text += filled(assigns_e ? replace_all(inner, "$e", "$v") : inner, depth - 1);
      } else {
        text += pattern[at] == '`' ? number_ : pattern.substr(at, 1);
      }
    }
    return text;
  }

  std::mt19937 random_;
  std::string number_;
  const Patterns& own_;
  Strings late_types_;
};

}  // namespace

CProgram random_c_program(unsigned seed, bool is_cpp) { return ProgramWriter(seed, is_cpp).program(); }

}  // namespace fenceline
