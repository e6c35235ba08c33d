// Searches for the cheapest memory orders under which a program's failure is no longer found.
#pragma once

#include "record/repair_record.hpp"
#include "simulator/driver/driver.hpp"

namespace fenceline::simulator {

// `found` is what the simulation found with no change.
record::RepairRecord strengthen(const Simulation& simulation, const Answer& found);

}  // namespace fenceline::simulator
