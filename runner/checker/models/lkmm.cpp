// The Linux-kernel memory model as of Linux 6.12, without SRCU, under the names of its Documentation/explanation.txt.
// See Alglave, Maranget, McKenney, Parri and Stern, "Frightening Small Children and Disconcerting Grown-ups", ASPLOS
// 2018.
//
// A lock is an acquiring compare-and-swap that is retried until it succeeds, and an unlock a release store.
#include <vector>

#include "checker/models/model.hpp"

namespace fenceline::checker {
namespace {
namespace lkmm {

const Tags mb_tag = Tags::named("Mb");
const Tags rmb_tag = Tags::named("Rmb");
const Tags wmb_tag = Tags::named("Wmb");
const Tags lock_tag = Tags::named("LKR");
const Tags unlock_tag = Tags::named("UL");
const Tags no_return = Tags::named("Noreturn");
const Tags rcu_lock = Tags::named("rcu_read_lock");
const Tags rcu_unlock = Tags::named("rcu_read_unlock");
const Tags sync_rcu = Tags::named("synchronize_rcu");
const Tags before_atomic = Tags::named("smp_mb__before_atomic");
const Tags after_atomic = Tags::named("smp_mb__after_atomic");
const Tags after_spinlock = Tags::named("smp_mb__after_spinlock");
const Tags after_unlock_lock = Tags::named("smp_mb__after_unlock_lock");

Relation star(const Relation& r) { return maybe(closure(r)); }
EventSet with_order(const Graph& g, Order order) {
  return g.where([&](const Event& e) { return e.order == order; });
}
Relation across(const Graph& g, Tags fence) { return g.po >> g.tagged(fence) >> g.po; }

// From each rcu_read_unlock back to its rcu_read_lock.
Relation critical_sections_backwards(const Graph& g) {
  Relation sections(g.size);
  std::vector<int> open;
  g.tagged(rcu_lock | rcu_unlock).for_each([&](int at) {
    if (g.events[at].op->tags.has(rcu_lock)) return open.push_back(at);
    const auto lock = std::find_if(open.rbegin(), open.rend(), [&](int other) { return g.po.has(other, at); });
    if (lock == open.rend()) return;
    sections.add(at, *lock);
    open.erase(std::next(lock).base());
  });
  return sections;
}

// The relations of the model, each from those above it.
struct Orderings {
  const Graph& g;
  const Relation& po = g.po;
  const EventSet plain = with_order(g, Order::plain);
  const EventSet marked = (g.M | g.F) - plain;
  const Relation rfe = g.rf - g.same_thread;
  const Relation rfi = g.rf & g.same_thread;
  const Relation overwrite = g.co | g.fr;

  const Relation own_data = g.dependency([](const Event& e) -> auto& { return e.data.computed; });
  const Relation carry_dep = star(own_data >> rfi);
  const Relation addr = carry_dep >> g.dependency([](const Event& e) -> auto& { return e.address.computed; });
  const Relation ctrl = carry_dep >> g.dependency([](const Event& e) -> auto& { return e.control.computed; });
  const Relation data = carry_dep >> own_data;

  const EventSet locks = g.tagged(lock_tag);
  const EventSet lock_writes = locks & g.W;
  const EventSet atomics = g.where([](const Event& e) { return e.op->reads() && e.op->writes(); }) - locks;
  const EventSet fully_ordered = with_order(g, Order::seq_cst);
  const EventSet returning = (g.M | g.F) - (g.R & g.tagged(no_return));

  const Relation acq_po = with_order(g, Order::acquire) >> po >> g.M;
  const Relation po_rel = g.M >> po >> with_order(g, Order::release);
  const Relation po_unlock_lock_po = po >> g.tagged(unlock_tag) >> (po | g.rf) >>
                                     (locks & with_order(g, Order::acquire)) >> po;
  const Relation rmb = returning >> across(g, rmb_tag) >> returning;
  const Relation wmb = g.W >> across(g, wmb_tag) >> g.W;
  const Relation mb = g.M >>
                      (across(g, mb_tag) | po >> (fully_ordered & g.R) >> maybe(po) |
                       maybe(po) >> (fully_ordered & g.W) >> po | across(g, before_atomic) >> atomics >> maybe(po) |
                       maybe(po) >> atomics >> across(g, after_atomic) |
                       maybe(po) >> lock_writes >> across(g, after_spinlock) |
                       po_unlock_lock_po >> g.tagged(after_unlock_lock) >> po) >>
                      g.M;
  const Relation strong_fence = mb | po >> g.tagged(sync_rcu) >> maybe(po);
  const Relation nonrw_fence = strong_fence | po_rel | acq_po;
  const Relation fence = nonrw_fence | wmb | g.R >> rmb >> g.R;

  const Relation to_w = (addr | data | ctrl) >> g.W | (overwrite & g.same_thread) | addr >> plain >> wmb;
  const Relation to_r = addr >> g.R | (addr | data) >> marked >> rfi;
  const Relation ppo = to_r | to_w | ((fence | po_unlock_lock_po) & g.same_thread);

  const Relation rmw_sequence = star(g.rf >> g.rmw);
  const Relation cumul_fences = star(
      marked >> (maybe(rfe >> marked) >> (strong_fence | po_rel) | wmb | po_unlock_lock_po) >> marked >> rmw_sequence);
  const Relation prop = marked >> maybe(overwrite - g.same_thread) >> cumul_fences >> marked >> maybe(rfe) >> marked;
  const Relation hb = closure(marked >> (ppo | rfe | ((prop - maybe(Relation(g.size))) & g.same_thread)) >> marked);
  const Relation pb = closure(prop >> strong_fence >> maybe(hb) >> marked);
};

// A chain with at least as many grace periods as read-side critical sections acts as a strong fence.
Relation rcu_fence(const Orderings& o) {
  const Graph& g = o.g;
  const Relation gp = g.tagged(sync_rcu) >> maybe(Relation(g.size));
  if (is_empty(gp)) return gp;
  const Relation rscsi = critical_sections_backwards(g);
  const Relation link = maybe(g.po) >> maybe(o.hb) >> maybe(o.pb) >> o.prop >> g.po;
  const Relation order = least_fixed_point(gp, [&](const Relation& known) {
    const Relation between = link | link >> known >> link;
    return gp >> between >> rscsi | rscsi >> between >> gp | known >> link >> known;
  });
  return g.po >> order >> maybe(g.po);
}

// When a plain access is sure to come before another access: its lifetime is bounded by marked ones.
struct PlainOrderings {
  const Orderings& o;
  const Relation& rcu;
  const Relation& rb;
  const Relation fence = o.fence | rcu;
  const Relation strong_fence = o.strong_fence | rcu;
  const Relation xbstar = star(o.hb | o.pb | rb);
  const Relation vis = o.cumul_fences >> maybe(o.rfe) >> o.marked >>
                       (strong_fence >> o.marked >> xbstar | (xbstar & o.g.same_thread));

  const Relation w_pre_bounded = o.marked >> maybe(o.addr | fence);
  const Relation r_pre_bounded = o.marked >> maybe(o.addr | o.nonrw_fence | o.g.R >> o.rmb);
  const Relation w_post_bounded = maybe(fence) >> o.marked >> o.rmw_sequence;
  const Relation r_post_bounded = maybe(o.nonrw_fence | o.rmb >> o.g.R) >> o.marked;

  const Relation visible = strong_fence >> xbstar | w_post_bounded >> vis;
  const Relation ww_vis = fence | visible >> w_pre_bounded;
  const Relation wr_vis = fence | visible >> r_pre_bounded;
  const Relation rw_xbstar = fence | r_post_bounded >> xbstar >> w_pre_bounded;
  const Relation pre_race = (o.plain >> o.g.loc | o.g.loc >> o.plain) - o.g.same_thread;
};

Relation rcu_before(const Orderings& o, const Relation& rcu) {
  return o.prop >> rcu >> maybe(o.hb) >> maybe(o.pb) >> o.marked;
}

bool consistent(const Graph& g) {
  const bool coherence = acyclic((g.po & g.loc) | g.rf | g.co | g.fr);
  const bool atomic = is_empty(g.rmw & (g.fr - g.same_thread) >> (g.co - g.same_thread));
  if (!coherence || !atomic) return false;
  const Orderings o{g};
  if (!irreflexive(o.hb) || !irreflexive(o.pb)) return false;
  const Relation rcu = rcu_fence(o);
  const Relation rb = rcu_before(o, rcu);
  if (!irreflexive(rb)) return false;
  if (o.plain.empty()) return true;
  const PlainOrderings p{o, rcu, rb};
  return is_empty(p.pre_race &
                  ((g.rf & inverse(p.rw_xbstar)) | (g.fr & inverse(p.wr_vis)) | (g.co & inverse(p.ww_vis))));
}

std::optional<Race> find_race(const Graph& g) {
  const Orderings o{g};
  const Relation rcu = rcu_fence(o);
  const Relation rb = rcu_before(o, rcu);
  const PlainOrderings p{o, rcu, rb};
  const Relation ww_race = (g.co - p.ww_vis) | o.plain >> (g.co - p.rw_xbstar) | (g.co - p.wr_vis) >> o.plain;
  const Relation wr_race = (maybe(g.co) >> g.rf) - p.wr_vis - inverse(p.rw_xbstar);
  const Relation races = p.pre_race & (ww_race | wr_race | (g.fr - p.rw_xbstar));
  return first_pair(o.plain >> (races | inverse(races)));
}

constexpr LoadBuffering load_buffering{[](const Op& /*read*/, const Op& op, bool acquired) {
                                         return op.kind == Op::Kind::fence ? op.tags.has(mb_tag | sync_rcu) : acquired;
                                       },
                                       [](const Op& write, bool /*acquired*/) { return releases(write.order); }, true};

constexpr Axioms axioms{.consistent = consistent,
                        .load_buffering = &load_buffering,
                        .find_race = find_race,
                        .kept_in_order = [](const Graph& g) { return closure(Orderings{g}.ppo) | (g.po & g.loc); },
                        .accepts_interleavings = false,
                        .races_show_in_a_prefix = false,
                        .forwards_updates = true};

}  // namespace lkmm
}  // namespace

extern const Model lkmm_model{.name = "lkmm",
                              .meaning = "the Linux kernel's memory model",
                              .keeps = "the accesses to each location in order",
                              .mapping = Mapping::primitives,
                              .axioms = &lkmm::axioms,
                              .language = "Linux"};

}  // namespace fenceline::checker
