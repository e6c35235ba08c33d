// The devices that have reported, in memory and on disk.
#pragma once

#include <atomic>
#include <chrono>
#include <deque>
#include <filesystem>
#include <map>
#include <mutex>

#include "app/web/browser/class_folder.hpp"
#include "base/support/errors.hpp"
#include "experiment/browser/offer.hpp"
#include "record/comparison.hpp"

namespace fenceline::app {

constexpr std::size_t most_devices = 500;
constexpr std::size_t largest_upload = 1 << 20;

// An upload that changes nothing, with its HTTP status.
struct Refusal : BadInput {
  Refusal(int code, const std::string& cause) : BadInput(cause), status(code) {}
  int status;
};

// A token bucket: `burst` at once, and `rate` a second after that.
class RateLimit {
 public:
  RateLimit(double burst, double rate) : burst_(burst), rate_(rate), tokens_(burst) {}
  bool take();

 private:
  double burst_;
  double rate_;
  double tokens_;
  std::chrono::steady_clock::time_point last_ = std::chrono::steady_clock::now();
};

// For any number of threads. Invariant: a device is on the board only once its file is whole.
class Classroom {
 public:
  // Saves the host's results beside any earlier ones, and takes in the devices that the folder holds already.
  Classroom(const experiment::Offer& offer, record::Results host, const ClassFolder& folder,
            const experiment::Messages& messages);

  // Judges and saves an upload. It replaces the last one that had this key, if the key is not empty. Throws Refusal.
  record::Results receive(std::string_view upload, const std::string& key);
  // Waits for the files that are being written, and lets no other begin.
  void close();
  // It grows with every change.
  std::uint64_t version() const;
  record::Comparison comparison() const;

 private:
  struct Device {
    std::filesystem::path file;
    std::string id;
    RateLimit uploads{10, 1};
    std::mutex saving;
    std::optional<record::Results> results;
  };

  void read_earlier_devices(const experiment::Messages& messages);
  Device& device_for(const std::string& key, const std::string& name);

  const experiment::Offer& offer_;
  record::Results host_;
  const ClassFolder& folder_;
  mutable std::mutex mutex_;
  std::atomic<bool> closed_{false};
  std::deque<Device> devices_;
  std::map<std::string, Device*> by_key_;
  RateLimit uploads_{1000, 100};
  std::uint64_t version_ = 1;
};

}  // namespace fenceline::app
