// Finds data races: two conflicting accesses of which neither happens before the other.
#pragma once

#include <array>
#include <optional>

#include "simulator/runtime/view.hpp"

namespace fenceline::simulator {

struct Access {
  Moment moment;
  std::uint64_t event = 0;
  bool writes = false;
  bool is_atomic = false;
  bool is_excused = false;  // the user allows it to race
};

// For each 8 bytes, the accesses that a later one could still race with. It is kept from one execution to the next only
// to save allocating it.
class RaceDetector {
 public:
  struct Finding {
    std::optional<Access> rival;
    Address address = 0;
    bool touches_atomic = false;
    bool follows_plain_write = false;
  };

  // Records the access. A plain access ignores atomic writes for which `is_settled` is true.
  Finding check(const Access& access, const View& view, Address address, std::size_t size,
                const std::function<bool(Address)>& is_settled);
  // For memory that the system hands out afresh.
  void forget(Address address, std::size_t size);
  void clear();

 private:
  static constexpr std::size_t granule = 8;
  static constexpr std::size_t page_size = 512;

  struct Entry {
    Access access;
    std::uint32_t next = 0;
    std::uint8_t bytes = 0;
  };
  struct Page {
    std::array<std::uint32_t, page_size / granule> first{};
    std::uint64_t generation = 0;
  };

  std::uint32_t& chain_at(Address address);

  Map<Address, Page> pages_;
  std::array<std::pair<Address, Page*>, 256> recent_pages_{};
  List<Entry> entries_{Entry{}};  // 0 ends a chain
  std::uint32_t spare_ = 0;
  std::uint64_t generation_ = 1;
};

}  // namespace fenceline::simulator
