// Every decision of an execution. They come from a seed, and are written down, so that a failing execution can be run
// again with some of them made simpler.
#pragma once

#include "simulator/runtime/own_memory.hpp"

namespace fenceline::simulator {

// In both lists, 0 is the simplest choice: the same thread goes on, a load reads the newest store. So is a missing one.
struct Script {
  List<std::uint8_t> threads;
  List<std::uint8_t> values;
};

class Choices {
 public:
  Choices(std::uint64_t seed, const Script* script) : state_(mixed(seed)), script_(script) {}

  // Not written down. This is SplitMix64, which unlike the standard engines gives good numbers from neighbouring seeds
  // at no cost to start.
  std::uint32_t below(std::size_t limit) {
    return static_cast<std::uint32_t>((mixed(state_ += step) >> 32) * limit >> 32);
  }
  bool one_in(std::size_t odds) { return below(odds) == 0; }

  // These give the script's choice if there is a script, and else the proposed one.
  unsigned thread(unsigned proposed) { return note(taken_.threads, script_ ? &script_->threads : nullptr, proposed); }
  unsigned value(unsigned proposed) { return note(taken_.values, script_ ? &script_->values : nullptr, proposed); }
  // Something that is allowed but seldom happens, such as a spurious failure.
  bool oddity(std::size_t odds) { return value(one_in(odds)) != 0; }

  const Script& taken() const { return taken_; }

  static std::uint64_t mixed(std::uint64_t bits) {
    bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9;
    bits = (bits ^ bits >> 27) * 0x94d049bb133111eb;
    return bits ^ bits >> 31;
  }

 private:
  static constexpr std::uint64_t step = 0x9e3779b97f4a7c15;

  static unsigned note(List<std::uint8_t>& taken, const List<std::uint8_t>* given, unsigned choice) {
    if (given) choice = taken.size() < given->size() ? (*given)[taken.size()] : 0;
    return taken.emplace_back(static_cast<std::uint8_t>(choice));
  }

  std::uint64_t state_;
  const Script* script_;
  Script taken_;
};

}  // namespace fenceline::simulator
