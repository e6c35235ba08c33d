// Three threads each take a mutex that sleeps, after the design in Drepper's "Futexes Are Tricky".
#include <atomic>
#include <cassert>
#include <thread>

using enum std::memory_order;

constexpr int is_free = 0, is_taken = 1, has_sleepers = 2;
std::atomic<int> word;
int visits;

void visit() {
  if (int seen = is_free; !word.compare_exchange_strong(seen, is_taken, acquire))
    while (word.exchange(has_sleepers, acquire) != is_free) word.wait(has_sleepers, relaxed);
  ++visits;
  if (word.exchange(is_free, release) == has_sleepers) word.notify_one();
}

int main() {
  { const std::jthread a(visit), b(visit), c(visit); }
  assert(visits == 3);
}
