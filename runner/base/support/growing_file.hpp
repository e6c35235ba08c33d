// A file that is saved again and again as it grows, and is whole at every moment.
#pragma once

#include <string>
#include <string_view>

#include "base/support/files.hpp"

namespace fenceline::inline base {

// Its text is a body, which only grows, and an ending. To write it all anew each time would cost the square of its
// size. So once it is large, it takes turns with a hidden spare, which needs only the last two additions.
//
// Invariant: the file at the path begins with `saved_` bytes of the body, and the spare with `in_spare_`.
class GrowingFile {
 public:
  explicit GrowingFile(const fs::path& path);
  GrowingFile(const GrowingFile&) = delete;
  GrowingFile& operator=(const GrowingFile&) = delete;
  ~GrowingFile();

  void add(std::string_view text) { body_ += text; }
  // Throws EnvironmentError, and leaves the file as it was, if it cannot be written.
  void save(std::string_view ending);

 private:
  bool fill_spare(std::string_view ending);
  bool swap_with_spare();
  void drop_spare();

  fs::path path_;
  fs::path spare_;
  fs::path in_transit_;  // a second name for the old file, while the spare takes its first
  std::string body_;
  std::size_t saved_ = 0;
  std::size_t in_spare_ = 0;
};

}  // namespace fenceline::inline base
