// The memory of one batch: the instances' cells, and the columns of results.
#pragma once

#include <atomic>
#include <cstdlib>
#include <memory>

#include "hardware/engine/setting.hpp"

namespace fenceline::hardware {

// A run of instances.
struct Slice {
  unsigned first = 0;
  unsigned end = 0;

  unsigned size() const { return end - first; }
};

inline Slice share_of(unsigned total, int worker, std::size_t workers) {
  const auto boundary = [&](std::size_t index) { return static_cast<unsigned>(total * index / workers); };
  return {boundary(worker), boundary(worker + 1)};
}

class Arena {
 public:
  explicit Arena(const Kernel& kernel);
  // Destroys the objects of a batch that an exception cut short.
  ~Arena();

  // Without the waiter.
  abi::Frame frame_for(int thread, const Layout& layout) const;

  // Resets the cells that the setting gives to this thread, and takes its columns into its cache.
  void reset(int thread, const Setting& setting, const Layout& layout) const;
  // After all resets: reads the cells that are to be shared.
  void share(const Setting& setting, const Layout& layout) const;
  // After the run: copies final values into the columns that no thread fills.
  void observe(const Layout& layout, Slice slice) const;

  // One more column than the kernel has, for the marks of instances that did not finish.
  unsigned char* small(std::size_t column) const { return small_.get() + column * abi::column_gap; }
  long long* wide(std::size_t column) const { return wide_.get() + column * abi::column_gap; }
  unsigned char* marks() const { return small(kernel_.columns.size()); }

 private:
  struct Free {
    void operator()(void* block) const { std::free(block); }
  };
  template <class Item>
  using Block = std::unique_ptr<Item, Free>;

  template <class Item>
  static Block<Item> allocate(std::size_t count);
  char* cell_at(const Layout& layout, std::size_t cell) const {
    const Cell& facts = kernel_.cells[cell];
    return memory_.get() + (cell - facts.element) * layout.cell_gap +
           static_cast<std::size_t>(facts.element) * facts.width;
  }
  std::size_t width_of(std::size_t cell) const {
    return kernel_.cells[cell].width > 0 ? kernel_.cells[cell].width : kernel_.cell_size;
  }
  void fill_cell(std::size_t cell, const Layout& layout) const;
  void name_addresses(std::size_t column, const Layout& layout, Slice slice) const;
  std::size_t first_column(int thread) const;
  void construct_objects(int thread, std::uint8_t owner, const Layout& layout) const;

  const Kernel& kernel_;
  Block<char> memory_;
  Block<unsigned char> small_;
  Block<long long> wide_;
  // By the thread that constructed them. `observe` takes over the duty to destroy them.
  struct alignas(128) LiveObjects {
    char* first = nullptr;
    std::size_t gap = 0;
    unsigned count = 0;
    std::uint64_t batch = 0;
  };
  mutable std::array<LiveObjects, max_threads> live_{};
  mutable std::atomic<std::uint64_t> observed_batches_ = 0;
};

bool shares_any_cell(const Kernel& kernel, const Setting& setting);

}  // namespace fenceline::hardware
