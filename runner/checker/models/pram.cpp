// Pipelined RAM: each thread has its own copy of memory, which another's stores reach in order.
#include "checker/models/model.hpp"

namespace fenceline::checker {

extern const Model pram_model{.name = "pram",
                              .meaning = "each thread sees another's writes in order",
                              .keeps = "loads before all later accesses, and each thread's stores in order",
                              .mapping = Mapping::compiled_for_store_buffers,
                              .rules = {.buffers_writes = true, .view_per_thread = true}};

}  // namespace fenceline::checker
