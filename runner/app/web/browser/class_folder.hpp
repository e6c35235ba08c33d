// What a server keeps in its results folder, so that a restart changes nothing for the devices.
#pragma once

#include <string>

#include "base/support/files.hpp"

namespace fenceline::app {

// It all lies in a hidden folder that only its owner can read, since the codes and keys are secrets.
class ClassFolder {
 public:
  // Makes the folder. Throws EnvironmentError if another server has it.
  explicit ClassFolder(const fs::path& path);

  const fs::path& path() const { return path_; }
  // Empty if nothing of that name was kept.
  std::string kept(const std::string& name) const { return read_if_there(secrets_ / name); }
  void keep(const std::string& name, std::string_view text) const { write_file(secrets_ / name, text); }
  // The same for as long as the folder lasts.
  std::string join_code() const;

 private:
  fs::path path_;
  fs::path secrets_;
  Claim claim_;
};

}  // namespace fenceline::app
