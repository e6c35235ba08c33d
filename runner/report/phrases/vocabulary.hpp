// report/ words records, and nothing else, so it uses the names of record/ as its own.
#pragma once

#include "record/record.hpp"

namespace fenceline::report {

using namespace record;

}  // namespace fenceline::report
