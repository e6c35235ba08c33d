// The machine states seen so far, packed, and numbered in order of discovery.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "checker/search/abstract_machine.hpp"

namespace fenceline::checker {

class StateStore {
 public:
  // The state's number, and whether it is new.
  std::pair<std::uint32_t, bool> insert(const MachineState& state);
  // The state must already have the right number of words.
  void load(std::uint32_t number, MachineState& state) const;

  std::uint32_t size() const { return static_cast<std::uint32_t>(starts_.size() - 1); }
  std::size_t bytes() const { return packed_.size(); }

 private:
  std::string_view packed(std::uint32_t number) const;
  std::uint32_t& slot_for(std::string_view key);

  std::string packed_;
  std::string scratch_;
  std::vector<std::uint32_t> starts_{0};
  std::vector<std::uint32_t> slots_ = std::vector<std::uint32_t>(256);  // a state's number plus one
};

}  // namespace fenceline::checker
