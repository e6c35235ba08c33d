// An owner pushes three tasks and takes them back while two thieves steal. The deque is Chase and Lev's, with the
// orders of Lê, Pop, Cohen and Zappa Nardelli (PPoPP 2013), and it never has to grow.
#include <array>
#include <atomic>
#include <cassert>
#include <thread>

using enum std::memory_order;

std::atomic<int> top, bottom;
std::array<std::atomic<int>, 4> tasks;

void push(int task) {
  const int end = bottom.load(relaxed);
  tasks[end].store(task, relaxed);
  std::atomic_thread_fence(release);
  bottom.store(end + 1, relaxed);
}

int take() {
  const int last = bottom.load(relaxed) - 1;
  bottom.store(last, relaxed);
  std::atomic_thread_fence(seq_cst);
  int first = top.load(relaxed);
  int task = first <= last ? tasks[last].load(relaxed) : 0;
  if (first < last) return task;
  if (first == last && !top.compare_exchange_strong(first, first + 1, seq_cst, relaxed)) task = 0;
  bottom.store(last + 1, relaxed);
  return task;
}

int steal() {
  int first = top.load(acquire);
  std::atomic_thread_fence(seq_cst);
  if (first >= bottom.load(acquire)) return 0;
  const int task = tasks[first].load(relaxed);
  return top.compare_exchange_strong(first, first + 1, seq_cst, relaxed) ? task : 0;
}

int main() {
  int own = 0, stolen = 0, also_stolen = 0;
  {
    const std::jthread a([&] { stolen = steal() + steal(); }), b([&] { also_stolen = steal(); });
    for (const int task : {1, 10, 100}) push(task);
    own = take() + take() + take();
  }
  assert(own + stolen + also_stolen == 111);
}
