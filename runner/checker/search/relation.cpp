// A long loop gives an execution hundreds of events, and program order makes its relations dense. But neighbouring
// rows then differ little and most edges point forwards, so composition and closure work from the last row to the
// first and reuse what they have.
#include "checker/search/relation.hpp"

#include <functional>
#include <type_traits>

namespace fenceline::checker {
namespace {

// Gives the work a constant width when rows are one word, so that the compiler drops their inner loops.
template <class Work>
void with_width(const Relation& r, Work work) {
  if (r.width() == 1) {
    work(std::integral_constant<int, 1>());
  } else {
    work(r.width());
  }
}

template <class Combine>
Relation combined(const Relation& a, const Relation& b, Combine combine) {
  Relation result(a.size());
  std::transform(a.row(0), a.row(a.size()), b.row(0), result.row(0), combine);
  return result;
}

void add_row(Word* into, const Word* from, auto width) {
  for (int place = 0; place < width; ++place) into[place] |= from[place];
}

bool is_subset(const Word* part, const Word* whole, auto width) {
  for (int place = 0; place < width; ++place)
    if (part[place] & ~whole[place]) return false;
  return true;
}

bool is_empty_row(const Word* row, auto width) { return std::all_of(row, row + width, std::logical_not()); }

// Adds to a row all that its members reach. True if it grew.
bool extend_row(Relation& reach, int from, Word* left, auto width) {
  Word* row = reach.row(from);
  std::copy_n(row, int{width}, left);
  bool grew = false;
  for (int place = 0; place < width; ++place) {
    while (left[place] != 0) {
      const int via = place * word_bits + std::countr_zero(left[place]);
      left[place] &= left[place] - 1;
      const Word* onward = reach.row(via);
      grew |= !is_subset(onward, row, width);
      add_row(row, onward, width);
      // A later row has had its turn in this pass, so it speaks for all its members.
      if (via > from)
        for (int other = place; other < width; ++other) left[other] &= ~onward[other];
    }
  }
  return grew;
}

}  // namespace

Relation::Relation(int size) : size_(size), width_(std::max(1, (size + word_bits - 1) / word_bits)) {
  if (width_ > 1) {
    large_.resize(static_cast<std::size_t>(size) * width_);
    words_ = large_.data();
    return;
  }
  words_ = small_.data();
  // In blocks, because GCC makes a plain fill a `rep stos`, which takes longer to start than this takes in all.
  constexpr int block = 8;
  for (int first = 0; first < size; first += block) std::ranges::copy(std::array<Word, block>{}, words_ + first);
}

Relation::Relation(const Relation& other) : Relation(other.size_) { std::copy(other.row(0), other.row(size_), words_); }

Relation operator|(const Relation& a, const Relation& b) { return combined(a, b, std::bit_or()); }

Relation operator&(const Relation& a, const Relation& b) { return combined(a, b, std::bit_and()); }

Relation operator-(const Relation& a, const Relation& b) {
  return combined(a, b, [](Word kept, Word removed) { return kept & ~removed; });
}

Relation operator>>(const Relation& a, const EventSet& to) {
  Relation result(a.size());
  for (int place = 0; place < a.width(); ++place) {
    const Word mask = to.word(place);
    for (int from = 0; mask != 0 && from < a.size(); ++from) result.row(from)[place] = a.row(from)[place] & mask;
  }
  return result;
}

Relation operator>>(const EventSet& from, const Relation& a) {
  Relation result(a.size());
  with_width(a,
             [&](auto width) { from.for_each([&](int event) { add_row(result.row(event), a.row(event), width); }); });
  return result;
}

Relation operator>>(const Relation& a, const Relation& b) {
  Relation result(a.size());
  with_width(a, [&](auto width) {
    std::array<int, 4> recent{-1, -1, -1, -1};  // rows that are done and not empty, nearest first
    for (int from = a.size() - 1; from >= 0; --from) {
      const Word* row = a.row(from);
      if (is_empty_row(row, width)) continue;
      const auto part =
          std::ranges::find_if(recent, [&](int done) { return done >= 0 && is_subset(a.row(done), row, width); });
      const bool reuses = part != recent.end();
      if (reuses) add_row(result.row(from), result.row(*part), width);
      for (int place = 0; place < width; ++place)
        for_each_bit(reuses ? row[place] & ~a.row(*part)[place] : row[place], place,
                     [&](int via) { add_row(result.row(from), b.row(via), width); });
      recent = {from, recent[0], recent[1], recent[2]};
    }
  });
  return result;
}

Relation maybe(const Relation& r) {
  Relation result = r;
  for (int event = 0; event < r.size(); ++event) result.add(event, event);
  return result;
}

Relation closure(const Relation& r) {
  Relation reach = r;
  Word narrow = 0;
  std::vector<Word> wide(r.width() == 1 ? 0 : r.width());
  with_width(r, [&](auto width) {
    for (bool grew = true; grew;) {
      grew = false;
      for (int from = r.size() - 1; from >= 0; --from)
        grew |= extend_row(reach, from, width == 1 ? &narrow : wide.data(), width);
    }
  });
  return reach;
}

Relation inverse(const Relation& r) {
  Relation result(r.size());
  for (int from = 0; from < r.size(); ++from)
    for (int place = 0; place < r.width(); ++place)
      for_each_bit(r.row(from)[place], place, [&](int to) { result.add(to, from); });
  return result;
}

EventSet image(const Relation& r, const EventSet& from) {
  EventSet to;
  from.for_each([&](int event) {
    for (int place = 0; place < r.width(); ++place) to.add_word(place, r.row(event)[place]);
  });
  return to;
}

std::optional<std::pair<EventId, EventId>> first_pair(const Relation& r) {
  const Word* found = std::find_if(r.row(0), r.row(r.size()), std::identity());
  if (found == r.row(r.size())) return std::nullopt;
  const auto at = static_cast<int>(found - r.row(0));
  return std::pair(EventId(at / r.width()), EventId(at % r.width() * word_bits + std::countr_zero(*found)));
}

bool is_empty(const Relation& r) { return !first_pair(r); }

bool irreflexive(const Relation& r) {
  for (int event = 0; event < r.size(); ++event)
    if (r.has(event, event)) return false;
  return true;
}

// Peels off events with no successor left; a cycle is what remains.
bool acyclic(const Relation& r) {
  Relation gone(r.size());  // only its first row is used
  int left = r.size();
  with_width(r, [&](auto width) {
    for (int before = -1; left > 0 && left != before;) {
      before = left;
      for (int event = r.size() - 1; event >= 0; --event) {
        if (gone.has(0, event) || !is_subset(r.row(event), gone.row(0), width)) continue;
        gone.add(0, event);
        --left;
      }
    }
  });
  return left == 0;
}

}  // namespace fenceline::checker
