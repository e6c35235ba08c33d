// What a proof's operations and plain accesses mean for rounds.hpp, and what they teach of its assumptions.
#include <utility>

#include "simulator/runtime/proof_run.hpp"

namespace fenceline::simulator {

namespace {

using Fact = Lessons::Fact;

bool has_heard_loosely(const Thread& thread) {
  for (std::uint32_t slot = 0; slot < thread.now.causes.size(); ++slot)
    if (thread.now.causes[slot] > 0 && !thread.now.covers({slot, thread.now.causes[slot]})) return true;
  return false;
}

}  // namespace

std::uint64_t state_of(const Thread& thread, const Operation& operation) {
  const Span& stack = thread.fiber->stack;
  return hash_of_bytes(thread.stack_in_use, stack.first + stack.size - thread.stack_in_use) +
         Choices::mixed(operation.state);
}

void ProofRun::refresh(const Thread& thread) {
  Actor& actor = actors_[thread.slot];
  if (std::exchange(actor.seen_at, stack_writes_) != stack_writes_) actor.rounds.refresh(state_of(thread, *actor.next));
}

std::pair<Move, std::uint64_t> ProofRun::move_of_access(const Thread& thread, Meeting way) const {
  const Actor& actor = actors_[thread.slot];
  const AtomicAccess& access = actor.next->access;
  const int index = memory_.graph().locations[actor.location].order[way.position];
  const Graph::Store& met = memory_.graph().stores[index];
  const bool writes = memory_.writes(actor.location, access, way);
  const MemoryOrder order = access.expected && !writes ? access.failure_order : access.order;
  const Word learnt = access.reads ? met.value : access.operand;
  const std::uint64_t hash = Choices::mixed(Choices::mixed(learnt >> 64) + static_cast<std::uint64_t>(learnt));
  Move move{Move::Kind::looks, access.address, access.size, order, hash + (writes ? 1 : 0) + (access.reads ? 2 : 0)};
  if (!writes) return {move, 0};

  const bool goes_last = way.position == memory_.newest(actor.location);
  const std::uint64_t raced_with = Lessons::key_of(Fact::raced_with, actor.next->context);
  if (!access.reads && goes_last && order == MemoryOrder::relaxed && !lessons_.knows(raced_with)) {
    move.kind = Move::Kind::stores_privately;
    return {move, raced_with};
  }
  const bool is_same = value_after(access, met.value) == met.value;
  const bool follows_own = !access.reads && goes_last && met.node != no_index && writers_[index].context != 0 &&
                           memory_.graph().nodes[met.node].moment.slot == thread.slot;
  const std::uint64_t overwritten = follows_own ? Lessons::key_of(Fact::overwritten, writers_[index].context) : 0;
  if (releases(order)) move.kind = Move::Kind::releases;
  if (!is_same || (!access.reads && (!follows_own || lessons_.knows(overwritten)))) move.kind = Move::Kind::changes;
  return {move, overwritten};
}

std::pair<Move, std::uint64_t> ProofRun::move_of(const Thread& thread, const Threads& threads, Meeting way) {
  const Actor& actor = actors_[thread.slot];
  const Operation& operation = *actor.next;
  if (operation.kind == Operation::Kind::access) return move_of_access(thread, way);
  if (operation.kind == Operation::Kind::choice)
    return {{.kind = Move::Kind::tries, .result = static_cast<std::uint64_t>(way.position)}, 0};
  if (const MemoryOrder order = operation.access.order; operation.kind == Operation::Kind::fence)
    return {{.kind = releases(order) ? Move::Kind::releases : Move::Kind::looks, .order = order}, 0};

  const Turn& turn = operation.turn;
  const Place& place = place_of(actor);
  const bool is_met = readiness_of(operation).meets(turn.need);
  Move move{.address = turn.object,
            .result = is_met ? 1U : 0U,
            .turn = place.turns,
            .alone_since = place.last_slot == thread.slot ? place.alone_since : place.turns};
  const auto sleeps_there = [&](const Thread& other) { return other.waits_on(turn.object); };
  if (turn.role == Turn::Role::takes) move.kind = is_met ? Move::Kind::takes : Move::Kind::tries;
  if (turn.role == Turn::Role::gives_back) move.kind = Move::Kind::gives_back;
  if (turn.role == Turn::Role::notifies && std::ranges::none_of(threads, sleeps_there))
    move.kind = Move::Kind::releases;
  return {move, 0};
}

void ProofRun::learn_from_access(const Thread& thread, Meeting way) {
  const Actor& actor = actors_[thread.slot];
  const AtomicAccess& access = actor.next->access;
  const Graph& graph = memory_.graph();
  const bool writes = memory_.writes(actor.location, access, way);
  if (writes && has_heard_loosely(thread))
    actor.rounds.for_each_granule(Fact::loosely_stored, {access.address, access.size},
                                  [this](std::uint64_t key) { lessons_.learn(key); });
  for (const int index : graph.locations[actor.location].nodes) {
    const Graph::Node& other = graph.nodes[index];
    if (other.moment.slot == thread.slot) continue;
    const bool races = !thread.now.covers(other.moment);
    if (races && !access.reads && access.order == MemoryOrder::relaxed)
      lessons_.learn(Lessons::key_of(Fact::raced_with, actor.next->context));
    if (!other.writes) continue;
    const Writer& writer = writers_[other.store];
    if (races && writer.is_relaxed) lessons_.learn(Lessons::key_of(Fact::raced_with, writer.context));
    const bool is_earlier = graph.stores[other.store].position <= way.position;
    if (writes) lessons_.learn(Lessons::key_of(Fact::overwritten, is_earlier ? writer.context : actor.next->context));
  }
}

void ProofRun::note_change(const Thread& thread) {
  actors_[thread.slot].rounds.begin_anew();
  if (stage_ == Stage::winding_down || stage_ == Stage::checking_again) stage_ = Stage::dead_end;
}

void ProofRun::note_allocation(const Thread& thread, Span block) {
  constexpr std::size_t most_blocks = 8;
  List<Span>& blocks = actors_[thread.slot].unpublished;
  if (blocks.size() == most_blocks) blocks.erase(blocks.begin());
  blocks.push_back(block);
}

void ProofRun::note_use_of_stack(const Thread& user, Span bytes, std::size_t owner) {
  if (owner == user.slot || owner >= actors_.size()) return;
  ++stack_writes_;
  if (lessons_.share_stack(owner, bytes)) actors_[owner].rounds.begin_anew();
}

void ProofRun::note_plain_access(const Thread& thread, Span bytes, bool writes, std::size_t owner) {
  if (const Span& shared = lessons_.shared_stack(thread.slot);
      owner == thread.slot && (bytes.first >= shared.first + shared.size || bytes.first + bytes.size <= shared.first))
    return;
  Rounds& rounds = actors_[thread.slot].rounds;
  rounds.touch(bytes.first, bytes.size, writes);
  const auto holds_them = [&](const Span& block) { return block.holds(bytes.first); };
  if (writes && is_news() && has_heard_loosely(thread) &&
      std::ranges::none_of(actors_[thread.slot].unpublished, holds_them))
    rounds.for_each_granule(Fact::loosely_written, bytes, [this](std::uint64_t key) { lessons_.learn(key); });
}

}  // namespace fenceline::simulator
