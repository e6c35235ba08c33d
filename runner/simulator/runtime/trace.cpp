#include "simulator/runtime/trace.hpp"

#include <unwind.h>

namespace fenceline::simulator {

List<Frame> current_frames() {
  constexpr std::size_t most_frames = 64;
  List<Frame> frames;
  _Unwind_Backtrace(
      [](_Unwind_Context* context, void* list) {
        auto& found = *static_cast<List<Frame>*>(list);
        int is_exact = 0;
        const Address code = _Unwind_GetIPInfo(context, &is_exact);
        const Address stack_pointer = _Unwind_GetCFA(context);
        if (!found.empty()) found.back().top = stack_pointer;
        if (code == 0 || found.size() == most_frames) return _URC_END_OF_STACK;
        found.push_back({is_exact ? code : code - 1, stack_pointer, _Unwind_GetGR(context, frame_register)});
        return _URC_NO_REASON;
      },
      &frames);
  return frames;
}

}  // namespace fenceline::simulator
