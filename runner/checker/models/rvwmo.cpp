// RVWMO, from the chapter "RVWMO Memory Consistency Model" of the RISC-V unprivileged ISA manual. Its thirteen rules of
// preserved program order stand here in their four groups.
//
// A language's events get the manual's standard mapping: `fence r,rw` after an acquire load, `fence rw,w` before a
// release or seq_cst store, `fence rw,rw` before a seq_cst load, and LR and SC with annotations for a
// read-modify-write.
#include "checker/models/model.hpp"

namespace fenceline::checker {
namespace {
namespace rvwmo {

const Tags amo_tag = Tags::named("AMO");
const Tags reserved_tag = Tags::named("X");      // LR and SC
const Tags annotated_tag = Tags::named("RCpc");  // a plain load or store instruction, which may have annotations

// The pairs that a fence orders. `fence rw,w` has two of these tags, and fence.tso three.
const Tags read_read = Tags::named("Fence.r.r");
const Tags read_write = Tags::named("Fence.r.w");
const Tags write_read = Tags::named("Fence.w.r");
const Tags write_write = Tags::named("Fence.w.w");

Tags pairs_ordered_by(const Op& fence) {
  if (fence.tags != Tags()) return fence.tags;
  Tags pairs;
  if (acquires(fence.order)) pairs = pairs | read_read | read_write;
  if (releases(fence.order)) pairs = pairs | read_write | write_write;
  return fence.order == Order::seq_cst ? pairs | write_read : pairs;
}

Relation across(const Graph& g, Tags pair) {
  return g.po >>
         g.where([&](const Event& e) { return e.kind == Event::Kind::fence && pairs_ordered_by(*e.op).has(pair); }) >>
         g.po;
}

// An instruction's annotations hold for all of it; a language's order is split between the read and the write.
Order order_of(const Event& e) {
  return e.op->tags.has(amo_tag | reserved_tag | annotated_tag) ? e.op->order : e.order;
}

Relation preserved_program_order(const Graph& g) {
  const Relation& po = g.po;
  const EventSet atomic =
      g.tagged(reserved_tag) | g.where([](const Event& e) { return e.op->reads() && e.op->writes(); });
  const EventSet acquire = g.M & g.where([](const Event& e) { return acquires(order_of(e)); });
  const EventSet release = g.M & g.where([](const Event& e) { return releases(order_of(e)); });
  const EventSet RCsc = atomic & (acquire | release);
  const EventSet mapped = g.M - atomic - g.tagged(annotated_tag);
  const EventSet seq_cst_loads = mapped & g.R & release;

  const Relation addr = g.dependency([](const Event& e) -> auto& { return e.address.computed; });
  const Relation dep = g.dependency([](const Event& e) -> auto& { return e.data.picked; });
  const Relation data = g.is_compiled ? dep : g.dependency([](const Event& e) -> auto& { return e.data.computed; });
  const Relation ctrl = g.dependency([](const Event& e) -> auto& { return e.control.computed; });
  const Relation po_loc = po & g.loc;
  const Relation rfi = g.rf & g.same_thread;
  Relation same_source(g.size);
  for (int read = 0; read < g.size; ++read)
    same_source.add_all(read, g.where([&](const Event& other) { return other.source == g.events[read].source; }));

  const Relation overlapping =
      po_loc >> g.W | g.R >> (po_loc - (po_loc >> g.W >> po_loc) - same_source) >> g.R | atomic >> rfi;
  const Relation fences = g.R >> across(g, read_read) >> g.R | g.R >> across(g, read_write) >> g.W |
                          g.W >> across(g, write_read) >> g.R | g.W >> across(g, write_write) >> g.W;
  const Relation mapped_fences = g.R >> po >> (mapped & acquire & g.R) >> po |
                                 po >> (mapped & release & g.W) >> po >> g.W | po >> seq_cst_loads >> po;
  const Relation annotations = (acquire - (mapped & g.W)) >> po | po >> release | RCsc >> po >> RCsc | g.rmw;
  const Relation dependencies = addr | (data | ctrl) >> g.W | (addr | data) >> g.W >> rfi | addr >> po >> g.W;
  return g.M >> (overlapping | fences | mapped_fences | annotations | dependencies) >> g.M;
}

bool consistent(const Graph& g) {
  const bool coherence = acyclic((g.po & g.loc) | g.rf | g.co | g.fr);
  const bool atomicity = is_empty(g.rmw & (g.fr - g.same_thread) >> (g.co - g.same_thread));
  if (!coherence || !atomicity) return false;
  // An AMO is one operation, so whatever orders one of its two events orders both.
  const Relation amo = g.tagged(amo_tag) >> g.rmw;
  const Relation other_half = maybe(inverse(amo));
  const Relation before = (preserved_program_order(g) | (g.rf - g.same_thread) | g.co | g.fr) - amo;
  return acyclic(other_half >> before >> other_half | amo);
}

constexpr LoadBuffering load_buffering{[](const Op& /*read*/, const Op& op, bool acquired) {
                                         return op.kind == Op::Kind::fence ? pairs_ordered_by(op).has(read_write)
                                                                           : acquired;
                                       },
                                       [](const Op& write, bool /*acquired*/) { return releases(write.order); }, true};

constexpr Axioms axioms{consistent, &load_buffering, nullptr,
                        [](const Graph& g) { return closure(preserved_program_order(g)); }};

}  // namespace rvwmo
}  // namespace

extern const Model rvwmo_model{.name = "rvwmo",
                               .meaning = "RISC-V",
                               .keeps = "the accesses to each location in order",
                               .mapping = Mapping::compiled,
                               .axioms = &rvwmo::axioms,
                               .architecture = "riscv64",
                               .is_asked_by_default = false};

}  // namespace fenceline::checker
