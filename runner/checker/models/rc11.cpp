// RC11, from Lahav, Vafeiadis, Kang, Hur and Dreyer, "Repairing Sequential Consistency in C/C++11", PLDI 2017.
// `c++` differs in two places: C++20's release sequences, and no rule against cycles in sb | rf. What
// keeps its values from coming out of thin air is in search/dependencies.hpp.
#include "checker/models/model.hpp"

namespace fenceline::checker {
namespace {
namespace rc11 {

enum class Standard : std::uint8_t { rc11, cpp20 };

EventSet atomic_events(const Graph& g) {
  return g.where([](const Event& e) { return e.order != Order::plain; });
}

Relation happens_before(const Graph& g, Standard standard) {
  const Relation& sb = g.po;
  const EventSet atomic = atomic_events(g);
  const EventSet release = g.where([](const Event& e) { return releases(e.order); });
  const EventSet acquire = g.where([](const Event& e) { return acquires(e.order); });
  if (release.empty() || acquire.empty()) return sb;

  const Relation later_in_thread = standard == Standard::rc11 ? sb & g.loc : Relation(g.size);
  const Relation rs = g.W >> maybe(later_in_thread) >> (g.W & atomic) >> maybe(closure(g.rf >> g.rmw));
  const Relation sw = release >> maybe(g.F >> sb) >> (rs >> g.rf) >> atomic >> maybe(sb >> g.F) >> acquire;
  return closure(sb | sw);
}

bool seq_cst_order_exists(const Graph& g, const Relation& hb, const Relation& eco) {
  const EventSet sc = g.where([](const Event& e) { return e.order == Order::seq_cst; });
  if (sc.empty()) return true;
  const EventSet fences = sc & g.F;
  const Relation sb_elsewhere = g.po - g.loc;
  const Relation scb = g.po | sb_elsewhere >> hb >> sb_elsewhere | (hb & g.loc) | g.co | g.fr;
  const Relation psc_base = sc >> maybe(fences >> hb) >> scb >> maybe(hb >> fences) >> sc;
  const Relation psc_fence = (fences >> hb | fences >> hb >> eco >> hb) >> fences;
  return acyclic(psc_base | psc_fence);
}

template <Standard standard>
bool consistent(const Graph& g) {
  const Relation hb = happens_before(g, standard);
  const Relation eco = closure(g.rf | g.co | g.fr);
  const bool coherence = irreflexive(hb >> maybe(eco));
  const bool atomicity = is_empty(g.rmw & (g.fr >> g.co));
  const bool no_thin_air = standard == Standard::cpp20 || acyclic(g.po | g.rf);
  return coherence && atomicity && no_thin_air && seq_cst_order_exists(g, hb, eco);
}

template <Standard standard>
std::optional<Race> find_race(const Graph& g) {
  const Relation hb = happens_before(g, standard);
  const Relation conflict = (g.W >> g.loc | g.loc >> g.W) - g.same_thread;
  const Relation unordered = (g.M - atomic_events(g)) >> (conflict - hb);
  return first_pair(inverse(inverse(unordered) - hb));
}

// A plain access on a cycle of sb and rf is a race, and the race shows without the cycle too.
constexpr LoadBuffering unless_synchronised{
    [](const Op& read, const Op& op, bool acquired) {
      return read.order == Order::plain || (op.kind == Op::Kind::fence && acquired && releases(op.order));
    },
    [](const Op& write, bool acquired) { return write.order == Order::plain || (acquired && releases(write.order)); },
    false};

constexpr Axioms rc11_axioms{consistent<Standard::rc11>, nullptr, find_race<Standard::rc11>};
constexpr Axioms cpp_axioms{consistent<Standard::cpp20>, &unless_synchronised, find_race<Standard::cpp20>};

}  // namespace rc11
}  // namespace

extern const Model rc11_model{.name = "rc11",
                              .meaning = "the repaired C11 model",
                              .keeps = "accesses to one location in order, and a load before every later store",
                              .axioms = &rc11::rc11_axioms,
                              .language = "C"};
extern const Model cpp_model{.name = "c++",
                             .meaning = "what the C++ standard allows",
                             .keeps = "accesses to one location in order, and lets no value appear out of thin air",
                             .axioms = &rc11::cpp_axioms,
                             .language = "C"};

}  // namespace fenceline::checker
