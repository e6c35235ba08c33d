// x86-TSO (Sewell, Sarkar, Owens, Zappa Nardelli and Myreen, CACM 2010): a store buffer for each thread.
#include "checker/models/model.hpp"

namespace fenceline::checker {

extern const Model tso_model{.name = "tso",
                             .meaning = "x86",
                             .keeps = "every pair of accesses in order, except a store and a later load",
                             .mapping = Mapping::compiled_for_store_buffers,
                             .rules = {.buffers_writes = true},
                             .architecture = "x86_64"};

}  // namespace fenceline::checker
