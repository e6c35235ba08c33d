// One store instruction is not always one write: across two cache lines, a reader can see half of it.
#include <array>
#include <cstdint>
#include <cstring>

#include "machine.hpp"

namespace {

// 128 bytes is a boundary between lines on every processor, Apple's too.
struct alignas(128) Lines {
  std::array<char, 248> bytes;
  std::uint64_t seen;
};

// An eight-byte memcpy is a single load or store at -O2.
template <int offset>
fenceline::Histogram write_and_read() {
  constexpr std::uint64_t ones = ~std::uint64_t{0};
  return fenceline::run<Lines>(
      {.forbidden = {true}}, [](Lines& lines) { return lines.seen != 0 && lines.seen != ones; },
      [](Lines& lines) {
        const std::uint64_t value = ones;
        std::memcpy(&lines.bytes[offset], &value, sizeof value);
      },
      [](Lines& lines) { std::memcpy(&lines.seen, &lines.bytes[offset], sizeof lines.seen); });
}

TEST(TornWrite, AcrossTwoLinesItIsReadHalfOldAndHalfNew) {
  if (!threads_can_overlap()) GTEST_SKIP() << "it needs two real CPUs";
  EXPECT_FALSE(fenceline::never(until_it_fails(write_and_read<124>)));
}

TEST(TornWrite, AlignedItIsWhole) { EXPECT_TRUE(fenceline::never(write_and_read<120>())); }

}  // namespace
