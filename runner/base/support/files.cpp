#include "base/support/files.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <climits>
#include <cstdlib>
#include <cstring>

#include "base/support/errors.hpp"
#include "base/support/interruption.hpp"
#include "base/support/lookup.hpp"
#include "base/support/text.hpp"

namespace fenceline::inline base {
namespace {

[[noreturn]] void fail(std::string_view action, const fs::path& path, int error) {
  throw EnvironmentError(fmt::format("cannot {} '{}': {}", action, path.string(), std::strerror(error)));
}

// A file beside the target that takes its place when it is complete.
class Replacement {
 public:
  explicit Replacement(const fs::path& path)
      : target_(resolve(path)),
        draft_((target_.parent_path() / ".fenceline-XXXXXX").string()),
        file_(mkstemp(draft_.data())) {
    if (file_.number() < 0) fail("write", path, errno);
  }
  Replacement(const Replacement&) = delete;
  Replacement& operator=(const Replacement&) = delete;
  ~Replacement() { unlink(draft_.c_str()); }

  bool commit(std::string_view bytes) {
    const mode_t mask = umask(0);
    umask(mask);
    struct stat old {};
    const bool replaces = stat(target_.c_str(), &old) == 0;
    return write_all(file_.number(), bytes) &&
           fchmod(file_.number(), replaces ? old.st_mode & 0777 : 0666 & ~mask) == 0 &&
           (!replaces || fsync(file_.number()) == 0) && rename(draft_.c_str(), target_.c_str()) == 0;
  }

 private:
  // Follows symbolic links, so that the link survives.
  static fs::path resolve(const fs::path& path) {
    std::error_code error;
    if (path.empty()) fail("write", path, ENOENT);
    if (fs::is_directory(path, error) || !path.has_filename()) fail("write", path, EISDIR);
    if (fs::exists(path, error) && access(path.c_str(), W_OK) != 0) fail("write", path, errno);
    fs::path target = fs::weakly_canonical(path, error);
    if (error) fail("write", path, error.value());
    return target;
  }

  fs::path target_;
  std::string draft_;
  Descriptor file_;
};

bool is_same_file(int descriptor, const fs::path& path) {
  struct stat open_file {};
  struct stat named {};
  return fstat(descriptor, &open_file) == 0 && stat(path.c_str(), &named) == 0 && open_file.st_dev == named.st_dev &&
         open_file.st_ino == named.st_ino;
}

// By a name such as /dev/stdout, or by the name of a log that the shell opened for us with >>.
std::optional<int> own_descriptor(fs::path path) {
  for (const int descriptor : {STDOUT_FILENO, STDERR_FILENO})
    if (is_same_file(descriptor, path) && (fcntl(descriptor, F_GETFL) & O_APPEND) != 0) return descriptor;
  constexpr int most_links = 40;
  std::error_code error;
  const fs::path descriptors = fs::weakly_canonical("/dev/fd", error);
  for (int links = 0; links < most_links; ++links) {
    const auto number = parse_unsigned(path.filename().string());
    if (number && *number < INT_MAX && fs::weakly_canonical(path.parent_path(), error) == descriptors)
      return static_cast<int>(*number);
    if (!fs::is_symlink(path, error)) break;
    path = path.parent_path() / fs::read_symlink(path, error);
  }
  return std::nullopt;
}

}  // namespace

// The last holder may have removed the file between our opening it and locking it.
Claim::Claim(fs::path lock, const std::string& if_taken) : path_(std::move(lock)) {
  do {
    if (file_.emplace(open(path_.c_str(), O_RDWR | O_CREAT | O_CLOEXEC | O_NOFOLLOW, 0666)).number() < 0) return;
    if (flock(file_->number(), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) throw EnvironmentError(if_taken);
  } while (!is_same_file(file_->number(), path_));
}

Claim::~Claim() {
  if (file_->number() >= 0) unlink(path_.c_str());
}

fs::path temporary_folder() {
  std::error_code error;
  fs::path folder = fs::temp_directory_path(error);
  const char* named = std::getenv("TMPDIR");
  if (error)
    throw EnvironmentError(fmt::format("there is no temporary folder '{}'; set TMPDIR to one", named ? named : "/tmp"));
  return folder;
}

bool is_stream(const fs::path& path) {
  std::error_code ignored;
  return fs::is_other(path, ignored) || own_descriptor(path);
}

void Descriptor::close() {
  if (number_ >= 0) ::close(number_);
  number_ = -1;
}

ScratchFolder::ScratchFolder(const fs::path& parent) {
  std::string name = (parent / "fenceline-XXXXXX").string();
  if (mkdtemp(name.data()) == nullptr) fail("make a folder in", parent, errno);
  path_ = name;
}

ScratchFolder::~ScratchFolder() {
  std::error_code ignored;
  fs::remove_all(path_, ignored);
}

bool read_all(int descriptor, std::string& bytes, std::size_t limit, bool is_interruptible) {
  std::array<char, 16384> chunk;
  while (bytes.size() <= limit) {
    if (is_interruptible && !wait_for_input(descriptor)) return false;
    const ssize_t got = read(descriptor, chunk.data(), chunk.size());
    if (got == 0) break;
    if (got < 0 && errno != EINTR && !(is_interruptible && errno == EAGAIN)) return false;
    if (got > 0) bytes.append(chunk.data(), static_cast<std::size_t>(got));
  }
  return true;
}

bool write_all(int descriptor, std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t put = write(descriptor, bytes.data(), bytes.size());
    if (put < 0 && errno != EINTR) return false;
    if (put > 0) bytes.remove_prefix(static_cast<std::size_t>(put));
  }
  return true;
}

std::string read_file(const fs::path& path, std::size_t limit_in_megabytes) {
  const Descriptor file(path == "-" ? dup(STDIN_FILENO) : open(path.c_str(), O_RDONLY | O_CLOEXEC));
  const bool may_wait = path == "-" || path.native().starts_with("/dev/");
  const std::size_t limit = limit_in_megabytes << 20;
  std::string bytes;
  if (file.number() < 0 || !read_all(file.number(), bytes, limit, may_wait)) fail("read", path, errno);
  if (bytes.size() > limit)
    throw OverLimit(fmt::format("{}: the file is over the limit of {} MB", path.string(), limit_in_megabytes));
  return bytes;
}

std::string read_if_there(const fs::path& path) {
  try {
    return read_file(path);
  } catch (const Error&) {
    return "";
  }
}

void require_writable(const fs::path& path) {
  if (!is_stream(path)) {
    const Replacement trial(path);
  } else if (access(path.c_str(), W_OK) != 0) {
    fail("write", path, errno);
  }
}

void write_file(const fs::path& path, std::string_view bytes) {
  if (is_stream(path)) {
    const std::optional<int> own = own_descriptor(path);
    const Descriptor stream(own ? dup(*own) : open(path.c_str(), O_WRONLY | O_CLOEXEC));
    if (stream.number() < 0 || !write_all(stream.number(), bytes)) fail("write", path, errno);
    return;
  }
  Replacement replacement(path);
  if (!replacement.commit(bytes)) fail("write", path, errno);
}

bool is_program_source(std::string_view path) {
  return has(Strings{".c", ".cpp", ".cc", ".cxx", ".c++", ".C"}, fs::path(path).extension().string()) &&
         !path.starts_with('-');
}

void make_folder(const fs::path& path) {
  std::error_code error;
  fs::create_directories(path, error);
  if (error) throw EnvironmentError(fmt::format("cannot make the folder '{}': {}", path.string(), error.message()));
}

}  // namespace fenceline::inline base
