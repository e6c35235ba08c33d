// Arm's multicopy-atomic model for ordinary memory, under the names of Arm's own definition (aarch64.cat).
// In C, an acquire load is LDAR or LDAPR, a seq_cst load LDAR, and a read-modify-write a pair of exclusives.
#include "model/axioms.hpp"

namespace fenceline {
namespace {

enum class AcquireLoad : std::uint8_t { ldar, ldapr };

EventSet barriers(const Graph& g, Barrier barrier) {
  return g.where([&](const Event& e) { return e.op->barrier == barrier; });
}

template <AcquireLoad c_acquire>
Relation locally_ordered_before(const Graph& g) {
  const Relation& po = g.po;
  const EventSet returned = g.R - g.where([](const Event& e) { return e.op->discards_result; });
  const EventSet acquire = returned & g.where([](const Event& e) { return acquires(e.order); });
  const EventSet Q = acquire & g.where([](const Event& e) {
    const bool from_c = e.op->from_c && e.op->kind == Op::Kind::load && e.order == Order::acquire;
    return e.op->weak_acquire || (from_c && c_acquire == AcquireLoad::ldapr);
  });
  const EventSet A = acquire - Q;
  const EventSet L = g.W & g.where([](const Event& e) { return releases(e.order); });
  const EventSet amo = g.where([](const Event& e) { return e.op->single_instruction; });
  const EventSet dsb = g.where([](const Event& e) { return e.op->completes; });

  const Relation addr = g.dependency([](const Event& e) { return e.address.computed; });
  const Relation data = g.dependency([](const Event& e) { return e.data.computed; });
  const Relation pick_addr = g.dependency([](const Event& e) { return e.address.picked; });
  const Relation pick_data = g.dependency([](const Event& e) { return e.data.picked; });
  const Relation pick_ctrl = g.dependency([](const Event& e) { return e.control.picked; });

  const Relation lws = (po & g.loc) >> g.W;
  const Relation lrs = g.W >> ((po & g.loc) - (lws >> (po & g.loc))) >> g.R;
  // Every plain dependency is also a pick dependency, so pob covers the part of dob that ends in a write.
  const Relation dob = addr | (addr | data) >> lrs;
  const Relation pob = (pick_addr | pick_data | pick_ctrl | pick_addr >> po) >> g.W;
  const Relation isb = (pick_ctrl | pick_addr >> po) >> barriers(g, Barrier::instruction) >> po;
  const Relation aob = g.rmw | g.rmw >> lrs >> acquire;
  const Relation bob = po >> barriers(g, Barrier::full) >> po | returned >> po >> barriers(g, Barrier::loads) >> po |
                       g.W >> po >> barriers(g, Barrier::stores) >> (po >> g.W | dsb >> po) |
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

template <AcquireLoad c_acquire>
constexpr Axioms axioms{consistent<c_acquire>, LoadBuffering::unless_acquired, nullptr,
                        [](const Graph& g) { return closure(locally_ordered_before<c_acquire>(g)) | (g.po & g.loc); }};

}  // namespace

const Axioms armv8_axioms = axioms<AcquireLoad::ldar>;
const Axioms armv8_rcpc_axioms = axioms<AcquireLoad::ldapr>;

}  // namespace fenceline
