// Arm's multicopy-atomic model for ordinary memory, under the names of Arm's own definition (aarch64.cat).
//
// C's events have no tags, and get the weakest instructions that Arm's atomics ABI lists: an acquire load is LDAR or
// LDAPR, a seq_cst load LDAR, a read-modify-write a pair of exclusives, an acquire fence DMB LD, a release fence DMB LD
// with DMB ST, and any other fence DMB SY.
#include "checker/models/model.hpp"

namespace fenceline::checker {
namespace {
namespace armv8 {

enum class AcquireLoad : std::uint8_t { ldar, ldapr };

const Tags weak_acquire = Tags::named("Q");
const Tags single_instruction = Tags::named("amo");
const Tags no_return = Tags::named("NoRet");
const Tags instruction_barrier = Tags::named("ISB");
const Tags completing_store_barrier = Tags::named("DSB.ST");
const Tags full_barrier = Tags::named("DMB.SY") | Tags::named("DSB.SY");
const Tags load_barrier = Tags::named("DMB.LD") | Tags::named("DSB.LD");
const Tags store_barrier = Tags::named("DMB.ST") | completing_store_barrier;

Tags barrier_of(const Op& fence) {
  if (fence.tags != Tags()) return fence.tags;
  static const Tags dmb_st = Tags::named("DMB.ST");
  switch (fence.order) {
    case Order::acquire: return load_barrier;
    case Order::release: return load_barrier | dmb_st;
    default: return full_barrier;
  }
}

EventSet barriers(const Graph& g, Tags kind) {
  return g.where([&](const Event& e) { return e.kind == Event::Kind::fence && barrier_of(*e.op).has(kind); });
}

template <AcquireLoad c_acquire>
EventSet weak_acquires(const Graph& g) {
  if (c_acquire == AcquireLoad::ldar || !g.is_compiled) return g.tagged(weak_acquire);
  return g.where([](const Event& e) { return e.op->kind == Op::Kind::load && e.order == Order::acquire; });
}

template <AcquireLoad c_acquire>
Relation locally_ordered_before(const Graph& g) {
  const Relation& po = g.po;
  const EventSet returned = g.R - g.tagged(no_return);
  const EventSet acquire = returned & g.where([](const Event& e) { return acquires(e.order); });
  const EventSet A = acquire - weak_acquires<c_acquire>(g);
  const EventSet L = g.W & g.where([](const Event& e) { return releases(e.order); });
  const EventSet amo = g.tagged(single_instruction);

  const Relation addr = g.dependency([](const Event& e) -> auto& { return e.address.computed; });
  const Relation data = g.dependency([](const Event& e) -> auto& { return e.data.computed; });
  const Relation pick_addr = g.dependency([](const Event& e) -> auto& { return e.address.picked; });
  const Relation pick_data = g.dependency([](const Event& e) -> auto& { return e.data.picked; });
  const Relation pick_ctrl = g.dependency([](const Event& e) -> auto& { return e.control.picked; });

  const Relation lws = (po & g.loc) >> g.W;
  const Relation lrs = g.W >> ((po & g.loc) - (lws >> (po & g.loc))) >> g.R;
  // Every plain dependency is also a pick dependency, so pob covers the part of dob that ends in a write.
  const Relation dob = addr | (addr | data) >> lrs;
  const Relation pob = (pick_addr | pick_data | pick_ctrl | pick_addr >> po) >> g.W;
  const Relation isb = (pick_ctrl | pick_addr >> po) >> barriers(g, instruction_barrier) >> po;
  const Relation aob = g.rmw | g.rmw >> lrs >> acquire;
  const Relation bob =
      po >> barriers(g, full_barrier) >> po | returned >> po >> barriers(g, load_barrier) >> po |
      g.W >> po >> barriers(g, store_barrier) >> (po >> g.W | g.tagged(completing_store_barrier) >> po) |
      (image(g.rmw, A & amo) & L) >> po | L >> po >> A | acquire >> po | po >> L;
  const Relation lob = g.M >> (lws | dob | pob | isb | aob | bob) >> g.M;

  const Relation pick_dep = (pick_addr | pick_data | pick_ctrl) >> g.M;
  return is_empty(pick_dep) ? lob : lob | pick_dep >> closure(lob) >> g.W;
}

template <AcquireLoad c_acquire>
bool consistent(const Graph& g) {
  const Relation com = g.rf | g.co | g.fr;
  const Relation fre = g.fr - g.same_thread;
  const bool internal = acyclic((g.po & g.loc) | com);
  const bool atomic = is_empty(g.rmw & (fre >> (g.co - g.same_thread)));
  if (!internal || !atomic) return false;
  const Relation hazard = g.R >> (g.po & g.loc) >> fre;
  const Relation obs = com - g.same_thread;
  return acyclic(obs | hazard | locally_ordered_before<c_acquire>(g));
}

bool holds_back_all(const Op& read, const Op& op, bool acquired) {
  const bool returns = !read.tags.has(no_return);
  if (op.kind != Op::Kind::fence) return returns && acquired;
  return barrier_of(op).has(returns ? full_barrier | load_barrier : full_barrier);
}

constexpr LoadBuffering load_buffering{holds_back_all, [](const Op& write, bool) { return releases(write.order); },
                                       true};

template <AcquireLoad c_acquire>
constexpr Axioms axioms{.consistent = consistent<c_acquire>,
                        .load_buffering = &load_buffering,
                        .kept_in_order = [](const Graph& g) { return closure(locally_ordered_before<c_acquire>(g)); },
                        .forwards_updates = true};

template <AcquireLoad c_acquire>
constexpr Model arm_model(std::string_view name, std::string_view meaning) {
  return {.name = name,
          .meaning = meaning,
          .keeps = "the accesses to each location in order",
          .mapping = Mapping::compiled,
          .axioms = &axioms<c_acquire>,
          .architecture = "aarch64"};
}

}  // namespace armv8
}  // namespace

extern const Model armv8_model =
    armv8::arm_model<armv8::AcquireLoad::ldar>("armv8", "Arm, with LDAR for an acquire load");
extern const Model armv8_rcpc_model =
    armv8::arm_model<armv8::AcquireLoad::ldapr>("armv8-rcpc", "Arm, with LDAPR for an acquire load");

}  // namespace fenceline::checker
