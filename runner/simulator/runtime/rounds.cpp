#include "simulator/runtime/rounds.hpp"

#include <utility>

namespace fenceline::simulator {

namespace {

// A round with more or larger accesses is taken to change something.
constexpr std::size_t most_touches = 64;
constexpr std::size_t largest_touch = 256;
// In operations. Looking further back for rule 2 would make a long run of reads quadratic.
constexpr std::size_t longest_retry = 16;

std::uint64_t combined(std::uint64_t hash, std::uint64_t more) { return Choices::mixed(Choices::mixed(hash) + more); }

bool is_among(const List<std::uint64_t>& hashes, std::uint64_t hash) {
  return std::ranges::find(hashes, hash) != hashes.end();
}

bool is_covered(const List<Touch>& touches, const Touch& touch) {
  return std::ranges::any_of(touches, [&](const Touch& other) {
    return other.address == touch.address && other.size == touch.size && other.writes >= touch.writes;
  });
}

bool is_release(const Move& move) { return move.kind == Move::Kind::releases || move.kind == Move::Kind::gives_back; }

}  // namespace

// Four chains, so that the multiplications overlap. Each step can be undone, so one word that differs always shows.
std::uint64_t hash_of_bytes(Address address, std::size_t size) {
  std::array<std::uint64_t, 4> chains{1, 2, 3, 4};
  const auto absorb = [&](Address from, std::size_t count) {
    std::array<std::uint64_t, 4> words{};
    std::memcpy(words.data(), bytes_at(from), count);
    for (std::size_t i = 0; i < chains.size(); ++i) chains[i] = Choices::mixed(chains[i] + words[i]);
  };
  if (size <= sizeof(std::uint64_t)) return static_cast<std::uint64_t>(in_memory(address, size));
  for (; size >= sizeof chains; address += sizeof chains, size -= sizeof chains) absorb(address, sizeof chains);
  absorb(address, size);
  return combined(combined(chains[0], chains[1]), combined(chains[2], chains[3]));
}

void Rounds::forget_history() {
  history_.clear();
  shadows_.clear();
  first_overtakable_ = 0;
}

void Rounds::wind_down() {
  forget_history();
  is_winding_down_ = true;
}

void Rounds::begin_anew() {
  forget_history();
  held_.clear();
  recent_.clear();
  footprint_.clear();
  assumed_.clear();
  relied_on_ = 0;
  tag_ = stack_ = 0;
  stretch_key_.reset();
}

void Rounds::for_each_granule(Lessons::Fact fact, Span bytes, const std::function<void(std::uint64_t)>& use) const {
  if (!is_whole_program_) return use(Lessons::key_of(fact, 0));
  for (Address granule = bytes.first / 8; granule * 8 < bytes.first + bytes.size; ++granule)
    use(Lessons::key_of(fact, granule));
}

void Rounds::add_to_footprint(const Touch& touch, bool is_plain) {
  bool counts = touch.writes;
  const auto weigh = [&](std::uint64_t key) {
    counts |= lessons_->knows(key);
    if (!counts && !is_among(assumed_, key)) assumed_.push_back(key);
  };
  if (!counts) for_each_granule(Lessons::Fact::loosely_written, {touch.address, touch.size}, weigh);
  if (!counts && is_plain) for_each_granule(Lessons::Fact::loosely_stored, {touch.address, touch.size}, weigh);
  if (!counts) return;
  const std::uint64_t key = combined(combined(tag_, touch.address), 2 * touch.size + (touch.writes ? 1 : 0));
  if (!is_among(footprint_, key)) footprint_.push_back(key);
}

bool Rounds::overlaps_own_writes(Address address, std::size_t size) const {
  return std::ranges::any_of(recent_, [&](const Touch& own) {
    return own.writes && own.address < address + size && address < own.address + own.size;
  });
}

void Rounds::touch(Address address, std::size_t size, bool writes) {
  is_overwhelmed_ |= size > largest_touch || recent_.size() == most_touches;
  if (is_overwhelmed_) return;
  const Touch made{address, size, writes, hash_of_bytes(address, size)};
  // What it has written itself is part of its state already.
  const bool is_own = !writes && is_covered(recent_, {address, size, true});
  if (stretch_key_ && !is_own && !is_covered(stretch_.touches, made)) stretch_.touches.push_back(made);
  if (is_covered(recent_, made)) return;
  recent_.push_back(made);
  add_to_footprint(made, true);
}

void Rounds::visit(std::uint64_t stack, Address object) {
  state_ = stack_ = stack;
  object_ = object;
  for (const std::uint64_t key : footprint_) state_ += key;
  for (const Touch& own : recent_)
    if (own.writes) state_ += combined(own.address, hash_of_bytes(own.address, own.size));
  for (const Held& held : held_) state_ += Choices::mixed(held.lock);
}

bool Rounds::arrive(std::uint64_t stack, Span object, bool is_news) {
  if (std::exchange(is_overwhelmed_, false)) begin_anew();
  if (object.size > 0) add_to_footprint({object.first, object.size}, false);
  visit(stack, object.first);
  stretch_.next_state = state_;
  if (stretch_key_ && is_news) lessons_->remember(*stretch_key_, stretch_);
  const bool is_needless =
      std::ranges::find(history_, state_, &Visit::state) != history_.end() || is_among(shadows_, state_);
  if (is_needless) rely_on_assumptions();
  if (held_.empty()) history_.push_back({state_, object_});
  return is_needless;
}

void Rounds::refresh(std::uint64_t stack) {
  if (stack == stack_) return;
  forget_history();
  visit(stack, object_);
  if (held_.empty()) history_.push_back({state_, object_});
}

void Rounds::rely_on_assumptions() {
  lessons_->rely_on_absence(Lessons::key_of(Lessons::Fact::shared_stack, slot_));
  for (; relied_on_ < assumed_.size(); ++relied_on_) lessons_->rely_on_absence(assumed_[relied_on_]);
}

bool Rounds::changes_world(const Move& move) const {
  const auto is_undone = [&](const Held& held) { return held.lock == move.address && held.turn >= move.alone_since; };
  if (move.kind == Move::Kind::gives_back && std::ranges::none_of(held_, is_undone)) return true;
  const auto has_changed = [](const Touch& own) {
    return own.writes && hash_of_bytes(own.address, own.size) != own.value;
  };
  return move.kind == Move::Kind::changes || (is_release(move) && std::ranges::any_of(recent_, has_changed));
}

// A thread is a function of its state and of what it reads, so it does the same again if memory holds the same.
const Stretch* Rounds::stretch_after(std::uint64_t state, const Move& move, std::uint64_t tag) const {
  const Stretch* known = lessons_->stretch(combined(state + tag, move.result));
  if (!known) return nullptr;
  const auto is_as_then = [&](const Touch& touch) {
    return (touch.writes && is_whole_program_) || hash_of_bytes(touch.address, touch.size) == touch.value;
  };
  return std::ranges::all_of(known->touches, is_as_then) ? known : nullptr;
}

// What the thread would have done had an earlier operation had this one's result.
List<const Stretch*> Rounds::shortcuts_to(const Move& move) const {
  List<const Stretch*> found;
  const bool is_look = move.kind == Move::Kind::looks && !overlaps_own_writes(move.address, move.size);
  if (is_winding_down_ || (!is_look && move.kind != Move::Kind::stores_privately)) return found;
  const auto add = [&](std::uint64_t state) {
    const Stretch* other = stretch_after(state, move, tag_);
    if (!other || other->move.kind != move.kind || other->move.address != move.address ||
        other->move.size != move.size || stronger_of(other->move.order, move.order) != move.order)
      return;
    // Had it skipped the rounds, it would not have made their writes.
    const auto reads_skipped_write = [&](const Touch& touch) {
      return (!touch.writes || !is_whole_program_) && overlaps_own_writes(touch.address, touch.size);
    };
    if (std::ranges::none_of(other->touches, reads_skipped_write)) found.push_back(other);
  };
  for (const std::uint64_t state : shadows_) add(state);
  const std::size_t first = std::max(first_overtakable_, history_.size() - std::min(history_.size(), longest_retry));
  for (std::size_t i = first; i + 1 < history_.size(); ++i)
    if (history_[i].object == move.address) add(history_[i].state);
  return found;
}

bool Rounds::is_futile(const Move& move) {
  if (changes_world(move)) return false;
  const Stretch* own = stretch_after(state_, move, tag_);
  if (!own || own->move.kind != move.kind) return false;
  const auto only_repeats = [&](const List<Touch>& more) {
    return std::ranges::all_of(own->touches, [&](const Touch& touch) {
      return (!is_release(move) && is_covered(recent_, touch)) || is_covered(more, touch);
    });
  };
  const bool is_idle = std::ranges::find(history_, own->next_state, &Visit::state) != history_.end();
  const bool is_needless =
      is_idle ? only_repeats({}) : std::ranges::any_of(shortcuts_to(move), [&](const Stretch* other) {
        return other->next_state == own->next_state && only_repeats(other->touches);
      });
  if (is_needless) rely_on_assumptions();
  return is_needless;
}

bool Rounds::make(const Move& move, std::uint64_t assumed) {
  if (changes_world(move)) {
    begin_anew();
    return false;
  }
  const List<const Stretch*> shortcuts = shortcuts_to(move);
  shadows_.clear();
  for (const Stretch* other : shortcuts)
    if (shadows_.size() < longest_retry && !is_among(shadows_, other->next_state))
      shadows_.push_back(other->next_state);
  stretch_key_ = combined(state_ + tag_, move.result);
  stretch_.move = move;
  stretch_.touches.clear();
  if (assumed != 0) assumed_.push_back(assumed);
  if (move.kind == Move::Kind::stores_privately) touch(move.address, move.size, true);
  if (move.kind == Move::Kind::takes) held_.push_back({move.address, move.turn});
  if (move.kind == Move::Kind::gives_back) {
    const auto last = std::ranges::find(held_.rbegin(), held_.rend(), move.address, &Held::lock);
    held_.erase(std::next(last).base());
  }
  if (is_release(move)) {
    recent_.clear();
    tag_ = Choices::mixed(stack_);
  }
  if (is_release(move) || move.kind == Move::Kind::takes) first_overtakable_ = history_.size();
  return true;
}

}  // namespace fenceline::simulator
