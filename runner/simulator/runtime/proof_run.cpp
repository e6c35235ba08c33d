#include "simulator/runtime/proof_run.hpp"

#include <semaphore.h>

#include <span>
#include <utility>

namespace fenceline::simulator {

namespace {

using Op = Operation::Kind;

// For each thread of the slow twin. With no bound, a spin would never end.
constexpr int spare_steps = 3;

bool can_wait(const Operation& operation) {
  return operation.kind == Op::turn || (operation.kind == Op::access && operation.access.reads);
}

bool is_runnable(const Thread& thread) { return thread.state == Thread::State::runnable; }

}  // namespace

bool ProofRun::Readiness::meets(Turn::Need need) const {
  switch (need) {
    case Turn::Need::no_holder: return has_no_holder;
    case Turn::Need::no_owner: return has_no_owner;
    case Turn::Need::permit: return has_permit;
    default: return true;
  }
}

ProofRun::Readiness ProofRun::readiness_of(const Operation& operation) {
  if (operation.kind != Op::turn) return {};
  int permits = 0;
  if (operation.turn.is_semaphore) sem_getvalue(reinterpret_cast<sem_t*>(bytes_at(operation.turn.object)), &permits);
  return {operation.object->count == 0, operation.object->owner == nullptr, permits > 0};
}

ProofRun::ProofRun(Path& path, Lessons& lessons, const ProofRules& rules)
    : path_(path), lessons_(lessons), rules_(rules), memory_(rules.is_rc11), known_depth_(path.size()) {
  actors_.reserve(most_proved_threads);
}

void ProofRun::start(Thread& thread) {
  for (Actor& parent : actors_) parent.unpublished.clear();
  Actor actor{Rounds(lessons_, thread.slot, rules_.is_whole_program)};
  if (thread.slot == actors_.size()) {
    actors_.push_back(std::move(actor));
  } else {
    actors_[thread.slot] = std::move(actor);
  }
  memory_.mark(thread);
}

ProofRun::Place& ProofRun::place_of(const Actor& actor) {
  if (actor.next->kind == Op::turn) return objects_[actor.next->turn.object];
  if (std::cmp_greater_equal(actor.location, locations_.size())) locations_.resize(actor.location + 1);
  return locations_[actor.location];
}

bool ProofRun::announce(Thread& thread, const Operation& operation) {
  Actor& actor = actors_[thread.slot];
  actor.next = operation;
  actor.declined = 0;
  actor.seen_at = stack_writes_;
  Span object{operation.turn.object, operation.kind == Op::turn ? 1U : 0U};
  if (operation.kind == Op::access) {
    object = {operation.access.address, operation.access.size};
    actor.location = memory_.location_of(operation.access.address, operation.access.size);
    if (actor.location == no_index) return false;
  }
  const bool is_needless = actor.rounds.arrive(state_of(thread, operation), object, is_news());
  actor.needless_steps += is_needless ? 1 : 0;
  const bool is_spared = rules_.keeps_rounds && stage_ == Stage::searching && actor.needless_steps <= spare_steps;
  actor.is_parked = is_needless && !is_spared;
  if (is_news() && stage_ == Stage::searching) offer_waits(thread);
  return true;
}

// Could its announced operation have been the first new one at that place?
bool ProofRun::could_come_first(const Thread& thread, const Taken& taken) const {
  const Actor& actor = actors_[thread.slot];
  const Operation& operation = *actor.next;
  if (actor.is_parked || thread.now.follows_from(taken.moment)) return false;
  if (operation.kind == Op::turn)
    return actor.declined < taken.existing && (!operation.turn.waits || taken.readiness.meets(operation.turn.need));
  if (!operation.access.change || !operation.access.reads) return operation.access.change != nullptr;
  const Graph& graph = memory_.graph();
  return std::ranges::any_of(graph.locations[actor.location].order, [&](int index) {
    const Graph::Store& store = graph.stores[index];
    const bool was_free = store.update == no_index || store.update >= taken.existing;
    return actor.declined <= index && index < taken.existing && was_free &&
           operation.access.expected.value_or(store.value) == store.value;
  });
}

void ProofRun::offer_waits(const Thread& thread) {
  const Actor& actor = actors_[thread.slot];
  if (actor.next->kind != Op::access && actor.next->kind != Op::turn) return;
  for (const Taken& taken : place_of(actor).taken)
    if (!path_[taken.depth].may_wait) path_[taken.depth].may_wait = could_come_first(thread, taken);
}

Meeting ProofRun::newest_way(const Actor& actor) const {
  return {actor.next->kind == Op::access ? memory_.newest(actor.location) : 0};
}

// The newest first.
List<Meeting> ProofRun::allowed_ways(const Thread& thread) {
  const Actor& actor = actors_[thread.slot];
  const Operation& operation = *actor.next;
  List<Meeting> ways;
  if (operation.kind == Op::fence) ways.emplace_back();
  for (int alternative = 0; alternative < operation.alternatives; ++alternative) ways.push_back({alternative});
  if (operation.kind == Op::turn && actor.declined < place_of(actor).turns &&
      (!operation.turn.waits || readiness_of(operation).meets(operation.turn.need)))
    ways.emplace_back();
  if (operation.kind != Op::access) return ways;

  const AtomicAccess& access = operation.access;
  const auto is_new = [&](int store) { return store >= actor.declined; };
  if (std::ranges::none_of(memory_.graph().locations[actor.location].order, is_new)) return ways;
  const int oldest = memory_.oldest(actor.location, thread.now);
  for (int position = memory_.newest(actor.location); position >= oldest; --position) {
    if (!is_new(memory_.graph().locations[actor.location].order[position])) continue;
    if (memory_.allows(thread, actor.location, access, {position})) ways.push_back({position});
    if (access.is_weak && memory_.writes(actor.location, access, {position}) &&
        memory_.allows(thread, actor.location, access, {position, true}))
      ways.push_back({position, true});
  }
  return ways;
}

void ProofRun::decline(Actor& actor) {
  if (!can_wait(*actor.next)) {
    actor.is_parked = true;
  } else if (actor.next->kind == Op::turn) {
    actor.declined = place_of(actor).turns;
  } else {
    actor.declined = static_cast<int>(memory_.graph().stores.size());
  }
}

std::optional<Decision> ProofRun::decision_of(Thread& thread, const Threads& threads) {
  Actor& actor = actors_[thread.slot];
  List<Meeting> ways = allowed_ways(thread);
  if (ways.empty()) return std::nullopt;
  refresh(thread);
  if (!rules_.keeps_rounds)
    std::erase_if(ways, [&](Meeting way) { return actor.rounds.is_futile(move_of(thread, threads, way).first); });
  if (ways.empty()) {
    decline(actor);
    return std::nullopt;
  }
  const bool has_newest = ways[0].position == newest_way(actor).position && !ways[0].fails_spuriously;
  const bool may_wait = !has_newest || (rules_.keeps_rounds && can_wait(*actor.next));
  return Decision{thread.slot, actor.next->context, std::move(ways), 0, may_wait};
}

// False if the move changes the world.
bool ProofRun::grant(Thread& thread, const Threads& threads, Meeting way) {
  Actor& actor = actors_[thread.slot];
  const Operation& operation = *actor.next;
  refresh(thread);
  if (operation.kind == Op::access && is_news()) learn_from_access(thread, way);
  const auto [move, assumed] = move_of(thread, threads, way);
  const bool is_quiet = actor.rounds.make(move, assumed);
  // Only a null pointer is sure to give no block away.
  const bool may_tell = move.kind == Move::Kind::stores_privately && operation.access.operand != 0;
  if (!is_quiet || may_tell || move.kind >= Move::Kind::releases) actor.unpublished.clear();
  thread.trail = Choices::mixed(thread.trail + move.result + 1);
  if (operation.kind == Op::turn) {
    Place& place = place_of(actor);
    if (std::exchange(place.last_slot, thread.slot) != thread.slot) place.alone_since = place.turns;
    ++place.turns;
    thread.now.add_causes(place.causes);
    memory_.mark(thread);
    place.causes.add_causes(thread.now);
  }
  if (operation.kind == Op::choice) memory_.mark(thread);
  if (operation.kind == Op::fence) memory_.fence(thread, operation.access.order);
  steps_.push_back({thread.slot, operation.context, way, static_cast<int>(memory_.graph().nodes.size()) - 1});
  way_ = way;
  actor.next.reset();
  actor.is_parked = false;
  return is_quiet;
}

AtomicResult ProofRun::access(Thread& thread, const AtomicAccess& access) {
  const AtomicResult result = memory_.access(thread, actors_[thread.slot].location, access, way_);
  steps_.back().node = static_cast<int>(memory_.graph().nodes.size()) - 1;
  writers_.resize(memory_.graph().stores.size());
  if (result.written && !access.reads) writers_.back() = {steps_.back().context, access.order == MemoryOrder::relaxed};
  return result;
}

Thread* ProofRun::follow_path(Threads& threads) {
  while (depth_ < path_.size()) {
    const Decision& decision = path_[depth_++];
    Actor* actor = decision.slot < actors_.size() ? &actors_[decision.slot] : nullptr;
    const Meeting way = decision.waits() ? Meeting{} : decision.ways[decision.chosen];
    if (!actor || !actor->next || actor->next->context != decision.context ||
        (actor->next->kind == Op::access && way.position > newest_way(*actor).position)) {
      stage_ = Stage::astray;
      return nullptr;
    }
    if (decision.waits()) {
      decline(*actor);
      continue;
    }
    Thread& thread = threads[decision.slot];
    if (can_wait(*actor->next) && !decision.may_wait) {
      Place& place = place_of(*actor);
      const int existing =
          actor->next->kind == Op::turn ? place.turns : static_cast<int>(memory_.graph().stores.size());
      const Taken& taken = place.taken.emplace_back(
          Taken{depth_ - 1, {thread.slot, thread.now.clock[thread.slot] + 1}, existing, readiness_of(*actor->next)});
      const auto is_rival = [&](const Thread& other) {
        const Actor& rival = actors_[other.slot];
        const bool is_there = rival.next && rival.next->kind == actor->next->kind &&
                              (rival.next->kind == Op::turn ? rival.next->turn.object == actor->next->turn.object
                                                            : rival.location == actor->location);
        return &other != &thread && is_there && could_come_first(other, taken);
      };
      if (is_news()) path_[taken.depth].may_wait = std::ranges::any_of(threads, is_rival);
    }
    grant(thread, threads, way);
    return &thread;
  }
  return nullptr;
}

// Any order would do. Stores go first, so that fewer reads have to wait, and those that have declined go last.
Thread* ProofRun::extend_path(Threads& threads) {
  const auto urgency_of = [](const Actor& actor) {
    if (actor.declined > 0) return 0;
    const bool only_gives = !can_wait(*actor.next) || actor.next->turn.role == Turn::Role::gives_back;
    return only_gives ? 2 : 1;
  };
  for (int urgency = 2; urgency >= 0; --urgency)
    for (std::size_t i = 0; i < threads.size(); ++i) {
      Thread& thread = threads[(last_slot_ + i) % threads.size()];
      const Actor& actor = actors_[thread.slot];
      if (!actor.next || actor.is_parked || urgency_of(actor) != urgency) continue;
      if (auto decision = decision_of(thread, threads)) {
        path_.push_back(std::move(*decision));
        return follow_path(threads);
      }
    }
  return nullptr;
}

// One thread at a time, until it goes round or cannot go on.
Thread* ProofRun::wind_down(Threads& threads) {
  for (std::size_t i = 0; i < threads.size(); ++i) {
    Thread& thread = threads[(last_slot_ + i) % threads.size()];
    const Actor& actor = actors_[thread.slot];
    if (!actor.next || actor.is_parked || actor.next->kind == Op::exit) continue;
    const Turn& turn = actor.next->turn;
    if (actor.next->kind == Op::turn && turn.waits && !readiness_of(*actor.next).meets(turn.need)) continue;
    if (grant(thread, threads, newest_way(actor))) return &thread;
    stage_ = Stage::dead_end;
    break;
  }
  return nullptr;
}

Thread* ProofRun::next_after_winding_down(Threads& threads) {
  const auto first_that = [&](auto is_wanted) -> Thread* {
    const auto actor = std::ranges::find_if(actors_, [&](const Actor& one) { return one.next && is_wanted(one); });
    if (actor == actors_.end()) return nullptr;
    actor->next.reset();
    return &threads[actor - actors_.begin()];
  };
  if (Thread* leaver = first_that([](const Actor& actor) { return actor.next->kind == Op::exit; })) {
    stage_ = Stage::exiting;
    return leaver;
  }
  // Each says where it stands, and one that spins ends the run.
  stage_ = Stage::stuck;
  Thread* waiter = first_that([](const Actor& actor) { return !actor.is_parked; });
  return waiter ? waiter : first_that([](const Actor& /*any*/) { return true; });
}

Thread* ProofRun::next(Threads& threads) {
  Thread* chosen = nullptr;
  // Between operations, the order of the threads makes no difference.
  for (Thread& thread : threads)
    if (!chosen && is_runnable(thread) && !actors_[thread.slot].next) chosen = &thread;
  if (stage_ >= Stage::dead_end) return nullptr;
  if (!chosen && stage_ == Stage::searching) chosen = follow_path(threads);
  if (!chosen && stage_ == Stage::searching && !rules_.only_follows) chosen = extend_path(threads);
  // A thread may go round only because another holds a lock for the moment, so all must do so twice.
  while (!chosen && stage_ < Stage::stuck) {
    if (stage_ != Stage::searching) chosen = wind_down(threads);
    if (chosen || stage_ >= Stage::checking_again) break;
    // Another run has the timeout, and an execution with a false assumption is none.
    const bool is_void = std::ranges::any_of(threads, [&](const Thread& thread) {
      const auto& operation = actors_[thread.slot].next;
      return (thread.state == Thread::State::blocked && thread.deadline != never) ||
             (operation && operation->kind == Op::discard);
    });
    const Stage following = stage_ == Stage::searching ? Stage::winding_down : Stage::checking_again;
    stage_ = is_void ? Stage::dead_end : following;
    for (Actor& actor : actors_) {
      actor.is_parked = false;
      actor.rounds.wind_down();
    }
  }
  if (!chosen && stage_ < Stage::dead_end) chosen = next_after_winding_down(threads);
  if (chosen && std::exchange(last_slot_, chosen->slot) != chosen->slot && !rules_.is_whole_program)
    note_unseen_writes();
  return chosen;
}

std::uint64_t ProofRun::fingerprint() const {
  const Graph& graph = memory_.graph();
  std::array<std::uint64_t, most_proved_threads> by_slot{};
  for (const Step& step : steps_) {
    const Graph::Node& node = graph.nodes[step.node];
    // A turn is told by how many of all the turns and stores have led to it.
    std::uint64_t what = node.location == no_index ? step.way.position : graph.coherence_rank(node);
    for (std::uint32_t slot = 0; node.location == no_index && slot < actors_.size(); ++slot)
      what = Choices::mixed(what + node.causes.times[slot]);
    by_slot[step.slot] = Choices::mixed(by_slot[step.slot] + what + 1);
  }
  return hash_of_bytes(address_of(by_slot.data()), sizeof by_slot);
}

Path ProofRun::retold() const {
  const Graph& graph = memory_.graph();
  const auto searched = static_cast<std::size_t>(std::ranges::count_if(
      std::span(path_).first(depth_), [](const Decision& decision) { return !decision.waits(); }));
  List<const Step*> step_at(graph.nodes.size());
  for (const Step& step : std::span(steps_).first(searched)) step_at[step.node] = &step;
  List<bool> is_made(graph.stores.size());
  Path path;
  for (const int index : interleaving_of(graph).nodes) {
    const Step* step = step_at[index];
    if (!step) continue;
    Meeting way = step->way;
    if (const Graph::Node& node = graph.nodes[index]; node.location != no_index) {
      const auto up_to = std::span(graph.locations[node.location].order).first(graph.stores[node.store].position + 1);
      way.position = static_cast<int>(std::ranges::count_if(up_to, [&](int store) -> bool { return is_made[store]; }));
      if (node.writes) is_made[node.store] = true;
    }
    path.push_back({step->slot, step->context, {way}});
  }
  return path;
}

}  // namespace fenceline::simulator
