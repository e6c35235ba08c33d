// Four threads each take a ticket lock once.
#include <atomic>
#include <cassert>
#include <thread>
#include <vector>

using enum std::memory_order;

std::atomic<int> next_ticket, now_serving;
int visits;

void visit() {
  const int mine = next_ticket.fetch_add(1, relaxed);
  while (now_serving.load(acquire) != mine) std::this_thread::yield();
  ++visits;
  now_serving.store(mine + 1, release);
}

int main() {
  std::vector<std::thread> threads(4);
  for (std::thread& thread : threads) thread = std::thread(visit);
  for (std::thread& thread : threads) thread.join();
  assert(visits == 4);
}
