// Maps the file that holds a search's Noticeboard.
#pragma once

#include <fcntl.h>
#include <sys/mman.h>

#include <memory>

#include "base/support/errors.hpp"
#include "base/support/files.hpp"
#include "simulator/protocol/protocol.hpp"

namespace fenceline::simulator {

struct Unmap {
  void operator()(Noticeboard* board) const { munmap(board, sizeof *board); }
};

inline std::unique_ptr<Noticeboard, Unmap> map_noticeboard(const std::string& path) {
  const Descriptor file(open(path.c_str(), O_RDWR));
  void* page = mmap(nullptr, sizeof(Noticeboard), PROT_READ | PROT_WRITE, MAP_SHARED, file.number(), 0);
  if (page == MAP_FAILED) throw EnvironmentError("the simulation cannot map " + path);
  return {static_cast<Noticeboard*>(page), {}};
}

}  // namespace fenceline::simulator
