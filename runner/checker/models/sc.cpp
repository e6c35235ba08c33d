// Sequential consistency (Lamport, 1979): the threads take turns on one memory.
#include "checker/models/model.hpp"

namespace fenceline::checker {

extern const Model sc_model{
    .name = "sc", .meaning = "sequential consistency", .keeps = "every access in program order"};

}  // namespace fenceline::checker
