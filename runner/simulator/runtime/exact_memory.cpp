#include "simulator/runtime/exact_memory.hpp"

#include <utility>

namespace fenceline::simulator {

int ExactMemory::location_of(Address address, unsigned size) {
  const Word value = in_memory(address, size);
  const auto [known, is_new] = locations_.try_emplace({address, size});
  if (is_new && objects_within(locations_, address, size).size() > 1) return no_index;
  int& location = known->second;
  if (!is_new && store_at(location, newest(location)).value == value) return location;
  // If they differ, code that we do not see has written it. What was released before stays released.
  View released = is_new ? View{} : store_at(location, newest(location)).released;
  location = static_cast<int>(graph_.locations.size());
  graph_.locations.emplace_back();
  add_store(location, 0, {value, std::move(released)});
  return location;
}

void ExactMemory::forget(Address address, std::size_t size) {
  for (const auto& object : objects_within(locations_, address, size)) locations_.erase(object);
}

int ExactMemory::oldest(int location, const View& view) const {
  int position = 0;
  for (const int index : graph_.locations[location].nodes)
    if (const Graph::Node& node = graph_.nodes[index]; view.covers(node.moment))
      position = std::max(position, graph_.stores[node.store].position);
  return position;
}

bool ExactMemory::has_seen_last_store(const ThreadViews& thread, Address address) const {
  const auto found = locations_.lower_bound({address, 0});
  return found != locations_.end() && found->first.first == address &&
         oldest(found->second, thread.now) == newest(found->second);
}

bool ExactMemory::writes(int location, const AtomicAccess& access, Meeting meeting) const {
  if (!access.expected) return access.change != nullptr;
  return !meeting.fails_spuriously && store_at(location, meeting.position).value == *access.expected;
}

void ExactMemory::renumber(int location) {
  int position = 0;
  for (const int store : graph_.locations[location].order) graph_.stores[store].position = position++;
}

int ExactMemory::add_store(int location, int position, Graph::Store store) {
  const auto index = static_cast<int>(graph_.stores.size());
  store.position = position;
  graph_.stores.push_back(std::move(store));
  List<int>& order = graph_.locations[location].order;
  order.insert(order.begin() + position, index);
  if (position < newest(location)) renumber(location);
  return index;
}

int ExactMemory::add_node(const ThreadViews& thread, Graph::Node node, const View* acquired) {
  const auto index = static_cast<int>(graph_.nodes.size());
  node.previous = node.previous_elsewhere = std::exchange(last_nodes_[thread.slot], index);
  if (node.location != no_index) {
    if (node.previous != no_index && graph_.nodes[node.previous].location == node.location)
      node.previous_elsewhere = graph_.nodes[node.previous].previous_elsewhere;
    graph_.locations[node.location].nodes.push_back(index);
  }
  node.happens_before.join(thread.now.clock);
  if (acquired) node.happens_before.join(acquired->clock);
  node.happens_before.add(node.moment);
  node.causes = node.happens_before;
  node.causes.join(thread.now.causes);
  graph_.nodes.push_back(node);
  return index;
}

void ExactMemory::mark(ThreadViews& thread) {
  add_node(thread, {thread.tick()});
  is_mark_due_[thread.slot] = true;
}

void ExactMemory::add_mark_if_due(ThreadViews& thread) {
  if (std::exchange(is_mark_due_[thread.slot], false)) add_node(thread, {thread.tick()});
}

// It tries the access out on the graph, and takes it back.
bool ExactMemory::allows(const ThreadViews& thread, int location, const AtomicAccess& access, Meeting meeting) {
  if (meeting.position == newest(location)) return true;
  const int met = graph_.locations[location].order[meeting.position];
  const bool is_write = writes(location, access, meeting);
  if (is_write && graph_.stores[met].update != no_index) return false;
  const MemoryOrder order = access.expected && !is_write ? access.failure_order : access.order;
  const bool is_seq_cst = order == MemoryOrder::seq_cst;
  if (!is_seq_cst && !has_seq_cst_fence_) return true;

  const std::size_t nodes = graph_.nodes.size();
  const std::size_t accesses = graph_.locations[location].nodes.size();
  const int last_node = last_nodes_[thread.slot];
  const std::uint32_t time = thread.now.clock[thread.slot];
  const int own = is_write ? add_store(location, meeting.position + 1, {}) : no_index;
  const View* acquired = access.reads && acquires(order) ? &graph_.stores[met].released : nullptr;
  if (is_mark_due_[thread.slot]) add_node(thread, {{thread.slot, time + 1}});
  if (access.reads) add_node(thread, {{thread.slot, time + 2}, location, met, false, is_seq_cst}, acquired);
  if (is_write) add_node(thread, {{thread.slot, time + 3}, location, own, true, is_seq_cst}, acquired);
  const bool is_allowed = seq_cst_order_.exists(graph_);

  graph_.nodes.resize(nodes);
  seq_cst_order_.keep_first(nodes);
  graph_.locations[location].nodes.resize(accesses);
  last_nodes_[thread.slot] = last_node;
  if (is_write) {
    graph_.stores.pop_back();
    std::erase(graph_.locations[location].order, own);
    renumber(location);
  }
  return is_allowed;
}

AtomicResult ExactMemory::access(ThreadViews& thread, int location, const AtomicAccess& access, Meeting meeting) {
  add_mark_if_due(thread);
  const int met = graph_.locations[location].order[meeting.position];
  const bool is_write = writes(location, access, meeting);
  const MemoryOrder order = access.expected && !is_write ? access.failure_order : access.order;
  const bool is_seq_cst = order == MemoryOrder::seq_cst;
  AtomicResult result{.read = graph_.stores[met].value, .is_initial = graph_.stores[met].node == no_index};
  if (meeting.position < newest(location)) {
    result.missed_event = store_at(location, newest(location)).event;
    result.missed_value = store_at(location, newest(location)).value;
  }
  if (access.reads) {
    thread.read(graph_.stores[met].released, acquires(order));
    add_node(thread, {thread.tick(), location, met, false, is_seq_cst});
  }
  if (!is_write) return result;

  result.written = value_after(access, result.read);
  const Moment moment = thread.tick();
  View released = thread.carried(releases(order), is_rc11_ ? &graph_.locations[location].own_releases : nullptr);
  if (access.reads) released.join(graph_.stores[met].released);
  const int own = add_store(location, meeting.position + 1,
                            {.value = *result.written, .released = std::move(released), .event = access.event});
  graph_.stores[own].node = add_node(thread, {moment, location, own, true, is_seq_cst});
  if (access.reads) graph_.stores[met].update = own;
  std::memcpy(bytes_at(access.address), &store_at(location, newest(location)).value, access.size);
  return result;
}

void ExactMemory::fence(ThreadViews& thread, MemoryOrder order) {
  add_mark_if_due(thread);
  if (acquires(order)) thread.now.join(thread.for_acquire_fence);
  add_node(thread, {.moment = thread.tick(), .is_seq_cst = order == MemoryOrder::seq_cst});
  has_seq_cst_fence_ |= order == MemoryOrder::seq_cst;
  if (releases(order)) thread.at_release_fence = thread.now;
}

Word ExactMemory::catch_up(ThreadViews& thread, int location) {
  View causes{thread.now.clock};
  join_times(causes.clock, thread.now.causes);
  const int store = graph_.locations[location].order[oldest(location, causes)];
  add_node(thread, {thread.tick(), location, store});
  return graph_.stores[store].value;
}

}  // namespace fenceline::simulator
