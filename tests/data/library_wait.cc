// Hands a parcel over by the calls that GCC 16's atomic::wait makes, so that any compiler can test them.
#include <atomic>
#include <cassert>
#include <thread>

struct Request {
  unsigned flags;
  int order;
  unsigned long long old;
  void* state;
  const void* watched;
};
struct Answer {
  unsigned long long value;
  unsigned char flags;
};
bool prepare(Request*, const void*) asm("_ZNSt8__detail11__wait_args19_M_setup_proxy_waitEPKv");
Answer wait_on(const void*, Request*) asm("_ZNSt8__detail11__wait_implEPKvRNS_16__wait_args_baseE");
void notify(const void*, bool, const Request*) asm("_ZNSt8__detail13__notify_implEPKvbRKNS_16__wait_args_baseE");

int parcel;

template <class Value>
void hand_over() {
  std::atomic<Value> flag{};
  parcel = 0;
  const std::jthread giver([&] {
    parcel = 1;
    flag.store(1, std::memory_order::release);
#ifndef SILENT
    const Request request{};
    notify(&flag, false, &request);
#endif
  });
  for (Request request{.watched = &flag};; wait_on(&flag, &request)) {
    if (sizeof(Value) != sizeof(int)) prepare(&request, request.watched == &flag ? &flag : nullptr);
    if (flag.load(std::memory_order::ORDER) != 0) break;
  }
  assert(parcel == 1);
}

int main() {
  hand_over<int>();
  hand_over<char>();
}
