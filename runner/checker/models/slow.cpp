// Slow memory: like pram, but only stores to one location arrive in order.
#include "checker/models/model.hpp"

namespace fenceline::checker {

extern const Model slow_model{
    .name = "slow",
    .meaning = "each thread sees another's writes to one location in order",
    .keeps = "loads before all later accesses, and each thread's stores to one location in order",
    .mapping = Mapping::compiled_for_store_buffers,
    .rules = {.buffers_writes = true, .keeps_write_order = false, .view_per_thread = true}};

}  // namespace fenceline::checker
