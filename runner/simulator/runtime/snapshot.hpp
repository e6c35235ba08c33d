// The state that each execution of a whole program starts from: the writable memory of the program and of its
// libraries, but not the runtime's own. Putting it back is far quicker than a fork.
#pragma once

namespace fenceline::simulator {

void take_snapshot();
void restore_snapshot();

}  // namespace fenceline::simulator
