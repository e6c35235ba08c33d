// Prints the simulated executions a second of message passing written with the library.
#include <atomic>
#include <fenceline/fenceline.hpp>
#include <iostream>

int main() {
  struct Message {
    std::atomic<bool> ready;
    int data, received;
  };
  const auto histogram = fenceline::run<Message>(
      {.forbidden = {0}, .time = std::chrono::milliseconds(500)}, [](Message& m) { return m.received; },
      [](Message& m) {
        m.data = 1;
        m.ready.store(true, std::memory_order_release);
      },
      [](Message& m) { m.received = m.ready.load(std::memory_order_acquire) ? m.data : -1; });
  std::cout << static_cast<double>(histogram.iterations) / histogram.seconds << "\n";
}
