/* Clang's instrumentation makes every compare-exchange strong. These macros tell the runtime which were weak. */
#ifdef __cplusplus
extern "C" {
#endif
int fenceline_begin_exchange(int is_weak);
int fenceline_end_exchange(void);
#ifdef __cplusplus
}
#endif
#define FENCELINE_EXCHANGE(is_weak, call) (fenceline_begin_exchange(is_weak) && (call) && fenceline_end_exchange())
#define __atomic_compare_exchange(o, e, d, w, s, f) FENCELINE_EXCHANGE(w, __atomic_compare_exchange(o, e, d, w, s, f))
#define __atomic_compare_exchange_n(o, e, d, w, s, f) FENCELINE_EXCHANGE(w, __atomic_compare_exchange_n(o, e, d, w, s, f))
#define __c11_atomic_compare_exchange_weak(...) FENCELINE_EXCHANGE(1, __c11_atomic_compare_exchange_weak(__VA_ARGS__))
