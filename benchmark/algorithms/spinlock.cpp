// Four threads each take a lock once, looking before they try to take it.
#include <atomic>
#include <cassert>
#include <thread>
#include <vector>

using enum std::memory_order;

std::atomic<bool> is_held;
int visits;

void visit() {
  for (bool seen = false; !is_held.compare_exchange_weak(seen, true, acquire, relaxed); seen = false)
    while (is_held.load(relaxed)) std::this_thread::yield();
  ++visits;
  is_held.store(false, release);
}

int main() {
  std::vector<std::thread> threads(4);
  for (std::thread& thread : threads) thread = std::thread(visit);
  for (std::thread& thread : threads) thread.join();
  assert(visits == 4);
}
