// Reading and writing whole files. Failures throw an Error with the path and the cause.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

namespace fenceline::inline base {

namespace fs = std::filesystem;

class Descriptor {
 public:
  explicit Descriptor(int number) : number_(number) {}
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;
  ~Descriptor() { close(); }

  int number() const { return number_; }
  void close();

 private:
  int number_;
};

// Holds a claim for as long as it lives, and no longer than its process. Where the file system has no locks, every
// claim succeeds.
class Claim {
 public:
  // `lock` is a file that only claims use. Throws EnvironmentError with the message if another process has it.
  Claim(fs::path lock, const std::string& if_taken);
  Claim(const Claim&) = delete;
  Claim& operator=(const Claim&) = delete;
  ~Claim();

 private:
  fs::path path_;
  std::optional<Descriptor> file_;
};

// Throws EnvironmentError if TMPDIR names no folder.
fs::path temporary_folder();

// A new private folder that is removed with everything in it.
class ScratchFolder {
 public:
  explicit ScratchFolder(const fs::path& parent = temporary_folder());
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder();

  const fs::path& path() const { return path_; }

 private:
  fs::path path_;
};

// Reads until the end, or until it holds more than the limit. False on an error.
bool read_all(int descriptor, std::string& bytes, std::size_t limit, bool is_interruptible);
bool write_all(int descriptor, std::string_view bytes);

// "-" is standard input.
std::string read_file(const fs::path& path, std::size_t limit_in_megabytes = 1024);
// Empty if it cannot be read.
std::string read_if_there(const fs::path& path);
// A device, a pipe, or a name for one of our own descriptors, such as /dev/stdout. It can only be written in place, and
// only once.
bool is_stream(const fs::path& path);
// Throws what write_file would, and changes nothing.
void require_writable(const fs::path& path);
// The path holds either its old content or all of the new, whatever happens.
void write_file(const fs::path& path, std::string_view bytes);

// By its extension: whether it is a C or C++ source file.
bool is_program_source(std::string_view path);

// With its parents, unless it is there.
void make_folder(const fs::path& path);

}  // namespace fenceline::inline base
