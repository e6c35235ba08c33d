// Partial store order: like tso, but stores to different locations may leave the buffer in any order.
#include "checker/models/model.hpp"

namespace fenceline::checker {

extern const Model pso_model{.name = "pso",
                             .meaning = "a store buffer per location",
                             .keeps = "loads before all later accesses, and stores to one location in order",
                             .mapping = Mapping::compiled_for_store_buffers,
                             .rules = {.buffers_writes = true, .keeps_write_order = false}};

}  // namespace fenceline::checker
