// Three threads each push a node onto Treiber's stack and pop one. Nodes are freed only at the end.
#include <atomic>
#include <cassert>
#include <memory>
#include <thread>

using enum std::memory_order;

struct Node {
  int value = 0;
  Node* next = nullptr;
};

std::atomic<Node*> top;

void push(int value) {
  auto* node = new Node{value, top.load(relaxed)};
  while (!top.compare_exchange_weak(node->next, node, release, relaxed)) {
  }
}

Node* pop() {
  Node* node = top.load(acquire);
  while (node && !top.compare_exchange_weak(node, node->next, acquire)) {
  }
  return node;
}

int main() {
  std::unique_ptr<Node> first, second, third;
  const auto work = [](int value, std::unique_ptr<Node>* taken) {
    push(value);
    taken->reset(pop());
  };
  { const std::jthread a(work, 1, &first), b(work, 2, &second), c(work, 4, &third); }
  assert(first->value + second->value + third->value == 7);
}
