// Lines and variables' names, from this process's own DWARF, through libdw.
#pragma once

#include <elfutils/libdwfl.h>

#include <memory>
#include <string>
#include <vector>

#include "simulator/runtime/trace.hpp"

namespace fenceline::simulator {

struct SourceLine {
  std::string file;
  int line = 0;
  std::string function;  // with its scopes
  int column = 0;
};

class DebugInfo {
 public:
  DebugInfo();

  // Innermost first, with a line for each function that is inlined there. Empty for code without debug information.
  std::vector<SourceLine> lines_at(Address code);
  // Such as "queue.slots[2]", or empty. `home` is the frame that holds the address, if one does.
  std::string name_of(Address address, std::size_t size, const std::optional<Frame>& home);
  // The same within a library test's State, whose type the outermost frames have as a template argument.
  std::string member_of_state(const List<Frame>& frames, std::size_t offset, std::size_t size);

 private:
  struct Placed {
    Dwarf_Die die;
    Address first = 0;  // of a variable; for a function, how far its module was moved
  };

  void index(Dwarf_Die parent, Address bias);
  // The function that holds the code, and each scope within it that does.
  std::vector<Placed> scopes_at(Address code);
  std::vector<Placed> locals_of(const Frame& frame);

  std::unique_ptr<Dwfl, void (*)(Dwfl*)> session_;
  std::vector<Placed> functions_;
  std::vector<Placed> globals_;
};

}  // namespace fenceline::simulator
