// The memory of one batch: the instances' cells, and the columns of results.
#pragma once

#include <atomic>
#include <cstdlib>
#include <memory>

#include "engine/setting.hpp"

namespace fenceline {

// A run of instances.
struct Slice {
  unsigned first = 0;
  unsigned end = 0;

  unsigned size() const { return end - first; }
};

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

  // One more column than the kernel has, for the marks of stuck instances.
  unsigned char* small(std::size_t column) const { return small_.get() + column * abi::column_gap; }
  long long* wide(std::size_t column) const { return wide_.get() + column * abi::column_gap; }
  unsigned char* stuck() const { return small(kernel_.columns.size()); }

 private:
  struct Free {
    void operator()(void* block) const { std::free(block); }
  };
  template <class Item>
  using Block = std::unique_ptr<Item, Free>;

  template <class Item>
  static Block<Item> allocate(std::size_t count);
  char* cell_at(const Layout& layout, std::size_t cell) const { return memory_.get() + cell * layout.cell_gap; }
  std::size_t first_column(int thread) const;

  const Kernel& kernel_;
  Block<char> memory_;
  Block<unsigned char> small_;
  Block<long long> wide_;
  mutable std::atomic<unsigned> live_objects_ = 0;  // constructed, and not yet handed to `observe`
  mutable std::size_t live_gap_ = 0;
};

bool shares_any_cell(const Kernel& kernel, const Setting& setting);

}  // namespace fenceline
