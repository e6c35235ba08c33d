// A set of events, by their numbers.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <vector>

#include "base/support/id.hpp"

namespace fenceline::checker {

using EventId = Id<struct EventTag>;
constexpr EventId no_event{-1};

using Word = std::uint64_t;
constexpr int word_bits = 64;

// Visits the numbers of the bits that are set in the word at this place of a row.
template <class Visit>
void for_each_bit(Word word, int place, Visit visit) {
  for (; word; word &= word - 1) visit(place * word_bits + std::countr_zero(word));
}

// Most executions have under 64 events, and then nothing is allocated.
class EventSet {
 public:
  static EventSet only(int event) {
    EventSet set;
    set.add(event);
    return set;
  }

  Word word(int place) const {
    if (place == 0) return low_;
    return place < words() ? high_[place - 1] : 0;
  }
  void add_word(int place, Word bits) {
    if (place >= words() && bits != 0) high_.resize(place);
    if (bits != 0) (place == 0 ? low_ : high_[place - 1]) |= bits;
  }

  bool has(int event) const { return word(event / word_bits) >> (event % word_bits) & 1; }
  bool empty() const { return low_ == 0 && high_.empty(); }
  void add(int event) { add_word(event / word_bits, Word{1} << (event % word_bits)); }

  void operator|=(const EventSet& other) {
    low_ |= other.low_;
    for (int place = 1; place < other.words(); ++place) add_word(place, other.word(place));
  }
  friend EventSet operator|(EventSet a, const EventSet& b) {
    a |= b;
    return a;
  }
  friend EventSet operator&(const EventSet& a, const EventSet& b) { return a.masked(b, 0); }
  friend EventSet operator-(const EventSet& a, const EventSet& b) { return a.masked(b, ~Word{0}); }

  template <class Visit>
  void for_each(Visit visit) const {
    for (int place = 0; place < words(); ++place) for_each_bit(word(place), place, visit);
  }

 private:
  int words() const { return 1 + static_cast<int>(high_.size()); }

  EventSet masked(const EventSet& mask, Word flip) const {
    EventSet result;
    result.low_ = low_ & (mask.low_ ^ flip);
    for (int place = 1; place < words(); ++place) result.add_word(place, word(place) & (mask.word(place) ^ flip));
    return result;
  }

  Word low_ = 0;
  std::vector<Word> high_;  // its last word is never 0
};

}  // namespace fenceline::checker
