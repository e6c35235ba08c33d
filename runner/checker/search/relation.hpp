// Relations on events as bit matrices, with the operators of the models' papers.
#pragma once

#include <array>
#include <memory>
#include <optional>
#include <utility>

#include "checker/search/event_set.hpp"

namespace fenceline::checker {

// `a >> b` is the composition a;b, and a set in it stands for the identity on that set, [S].
class Relation {
 public:
  // Empty, on the events from 0 to size - 1.
  explicit Relation(int size);
  Relation(const Relation& other);
  Relation& operator=(const Relation&) = delete;
  ~Relation() = default;

  int size() const { return size_; }
  int width() const { return width_; }  // words in a row
  const Word* row(int from) const { return words_ + from * width_; }
  Word* row(int from) { return words_ + from * width_; }

  bool has(int from, int to) const { return row(from)[to / word_bits] >> (to % word_bits) & 1; }
  void add(int from, int to) { row(from)[to / word_bits] |= Word{1} << (to % word_bits); }
  void add_all(int from, const EventSet& to) {
    for (int place = 0; place < width_; ++place) row(from)[place] |= to.word(place);
  }

 private:
  int size_;
  int width_;
  std::array<Word, word_bits> small_;  // the rows, while each is one word
  std::vector<Word> large_;
  Word* words_;
};

Relation operator|(const Relation& a, const Relation& b);
Relation operator&(const Relation& a, const Relation& b);
Relation operator-(const Relation& a, const Relation& b);
Relation operator>>(const Relation& a, const Relation& b);
Relation operator>>(const Relation& a, const EventSet& to);
Relation operator>>(const EventSet& from, const Relation& a);

Relation maybe(const Relation& r);    // r?
Relation closure(const Relation& r);  // r+
Relation inverse(const Relation& r);
// Everything that the set is related to.
EventSet image(const Relation& r, const EventSet& from);
std::optional<std::pair<EventId, EventId>> first_pair(const Relation& r);

bool is_empty(const Relation& r);
bool irreflexive(const Relation& r);
bool acyclic(const Relation& r);

// The least relation that holds the first one, and all that `step` makes of it.
template <class Step>
Relation least_fixed_point(const Relation& start, Step step) {
  const Relation next = start | step(start);
  return is_empty(next - start) ? next : least_fixed_point(next, step);
}

}  // namespace fenceline::checker
