// The tests use the names of these folders as their own. The simulator's would clash, and keep their prefix.
#pragma once

namespace fenceline {

namespace language {}
namespace checker {}
namespace hardware {}
namespace record {}
namespace report {}
namespace experiment {}

using namespace language;
using namespace checker;
using namespace hardware;
using namespace record;
using namespace report;
using namespace experiment;

}  // namespace fenceline
