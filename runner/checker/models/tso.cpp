// x86-TSO (Sewell, Sarkar, Owens, Zappa Nardelli and Myreen, CACM 2010): a store buffer for each thread.
//
// A streaming store leaves the buffer in any order with the thread's stores to other locations, earlier and later.
// Only sfence, mfence and locked instructions keep it in its place (Intel's manual, volume 3, "Memory Ordering"; Raad,
// Maranget and Vafeiadis, POPL 2022).
#include "checker/models/model.hpp"

namespace fenceline::checker {

extern const Model tso_model{.name = "tso",
                             .meaning = "x86",
                             .keeps = "every pair of accesses in order, except a write and a later read",
                             .mapping = Mapping::compiled_for_store_buffers,
                             .rules = {.buffers_writes = true},
                             .architecture = "x86_64"};

}  // namespace fenceline::checker
