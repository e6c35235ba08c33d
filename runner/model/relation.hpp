// Sets of events, and relations on them as bit matrices, with the operators of the models' papers.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>

namespace fenceline {

constexpr int max_events = 128;

struct EventSet {
  std::uint64_t low;
  std::uint64_t high;

  static EventSet only(int event) {
    const std::uint64_t bit = std::uint64_t{1} << (event & 63);
    return event < 64 ? EventSet{bit, 0} : EventSet{0, bit};
  }
  bool has(int event) const { return ((event < 64 ? low : high) >> (event & 63)) & 1; }
  bool empty() const { return (low | high) == 0; }
  void add(int event) { *this |= only(event); }
  void operator|=(EventSet other) { *this = *this | other; }
  friend EventSet operator|(EventSet a, EventSet b) { return {a.low | b.low, a.high | b.high}; }
  friend EventSet operator&(EventSet a, EventSet b) { return {a.low & b.low, a.high & b.high}; }
  friend EventSet operator-(EventSet a, EventSet b) { return {a.low & ~b.low, a.high & ~b.high}; }

  template <class Visit>
  void for_each(Visit visit) const {
    for (std::uint64_t rest = low; rest; rest &= rest - 1) visit(std::countr_zero(rest));
    for (std::uint64_t rest = high; rest; rest &= rest - 1) visit(64 + std::countr_zero(rest));
  }
};

// Invariant: only the first size() rows are ever written, read or copied, so a small relation is cheap.
// `a >> b` is the composition a;b, and a set in it stands for the identity on that set, [S].
class Relation {
 public:
  template <class Row>
  Relation(int size, Row row) : size_(size) {
    for (int i = 0; i < size; ++i) rows_[i] = row(i);
  }
  explicit Relation(int size) : Relation(size, [](int) { return EventSet{}; }) {}
  Relation(const Relation& other) : Relation(other.size_, [&](int i) { return other[i]; }) {}
  Relation& operator=(const Relation&) = delete;
  ~Relation() = default;

  int size() const { return size_; }
  EventSet operator[](int from) const { return rows_[from]; }
  EventSet& operator[](int from) { return rows_[from]; }

 private:
  int size_;
  std::array<EventSet, max_events> rows_;
};

inline Relation operator|(const Relation& a, const Relation& b) {
  return {a.size(), [&](int i) { return a[i] | b[i]; }};
}
inline Relation operator&(const Relation& a, const Relation& b) {
  return {a.size(), [&](int i) { return a[i] & b[i]; }};
}
inline Relation operator-(const Relation& a, const Relation& b) {
  return {a.size(), [&](int i) { return a[i] - b[i]; }};
}
inline Relation operator>>(const Relation& a, EventSet to) {
  return {a.size(), [&](int i) { return a[i] & to; }};
}
inline Relation operator>>(EventSet from, const Relation& a) {
  return {a.size(), [&](int i) { return from.has(i) ? a[i] : EventSet{}; }};
}

// Everything that the set is related to.
inline EventSet image(const Relation& relation, EventSet from) {
  EventSet to{};
  from.for_each([&](int event) { to |= relation[event]; });
  return to;
}

inline Relation operator>>(const Relation& a, const Relation& b) {
  return {a.size(), [&](int i) { return image(b, a[i]); }};
}

// r?
inline Relation maybe(const Relation& r) {
  return {r.size(), [&](int i) { return r[i] | EventSet::only(i); }};
}

// r+
inline Relation closure(const Relation& relation) {
  Relation r = relation;
  for (int via = 0; via < r.size(); ++via) {
    if (r[via].empty()) continue;
    for (int from = 0; from < r.size(); ++from)
      if (r[from].has(via)) r[from] |= r[via];
  }
  return r;
}

inline Relation inverse(const Relation& r) {
  Relation result(r.size());
  for (int from = 0; from < r.size(); ++from) r[from].for_each([&](int to) { result[to].add(from); });
  return result;
}

inline bool is_empty(const Relation& r) {
  for (int i = 0; i < r.size(); ++i)
    if (!r[i].empty()) return false;
  return true;
}

inline bool irreflexive(const Relation& r) {
  for (int i = 0; i < r.size(); ++i)
    if (r[i].has(i)) return false;
  return true;
}

// Peels off events with no successor left; a cycle is what remains.
inline bool acyclic(const Relation& r) {
  EventSet left{};
  for (int i = 0; i < r.size(); ++i) left.add(i);
  for (bool peeled = true; peeled;) {
    peeled = false;
    for (int i = r.size() - 1; i >= 0; --i) {
      if (!left.has(i) || !(r[i] & left).empty()) continue;
      left = left - EventSet::only(i);
      peeled = true;
    }
  }
  return left.empty();
}

}  // namespace fenceline
