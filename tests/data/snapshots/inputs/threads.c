#include <assert.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <threads.h>
#define relaxed memory_order_relaxed
atomic_int x, y;
int plain, *block;
mtx_t m, n;
#if defined(STALE)
int first(void* p) {
  atomic_fetch_add_explicit(&x, 1, relaxed);
  atomic_store_explicit(&y, 1, relaxed);
  return 0;
}
void second(void) {
  if (!atomic_load_explicit(&y, relaxed)) return;
  atomic_thread_fence(memory_order_release);
  assert(atomic_load_explicit(&x, relaxed));
}
#elif defined(RACE)
int first(void* p) { return block[1] = 1; }
void second(void) { plain = block[1]; }
#elif defined(FREED)
int first(void* p) { free(block); return atomic_store(&x, 1), 0; }
void second(void) { plain = x ? *block : 0; }
#elif defined(DEADLOCK)
int first(void* p) { mtx_lock(&m); mtx_lock(&n); mtx_unlock(&n); return mtx_unlock(&m); }
void second(void) { mtx_lock(&n); mtx_lock(&m); mtx_unlock(&m); mtx_unlock(&n); }
#elif defined(SPINS)
int first(void* p) { return 0; }
void second(void) { while (!x) {} }
#elif defined(CRASH)
int first(void* p) { x = 1; return 0; }
void second(void) { if (x) abort(); }
#elif defined(FORKS)
int fork(void);
int first(void* p) { return 0; }
void second(void) { fork(); }
#elif defined(UNSEEN)
int pipe(int*);
int first(void* p) { return plain = 1; }
void second(void) { plain = pipe(block); }
#else
int first(void* p) { x = 1; return 0; }
void second(void) { plain = x; }
#endif
int main(void) {
  thrd_t other;
  block = calloc(2, sizeof(int));
  thrd_create(&other, first, 0);
  second();
  thrd_join(other, 0);
#ifdef STATUS
  return 3;
#endif
}
