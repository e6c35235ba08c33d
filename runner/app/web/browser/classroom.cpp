#include "app/web/browser/classroom.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>

#include "app/web/http/http.hpp"
#include "base/support/errors.hpp"
#include "base/support/files.hpp"
#include "experiment/check/predict.hpp"
#include "record/file/result_file.hpp"
#include "report/page/page.hpp"
#include "report/story/saved.hpp"

namespace fenceline::app {
namespace {

constexpr int bad_request = 400;
constexpr int unprocessable = 422;
constexpr int too_many = 429;
constexpr int cannot_store = 507;

// Only what is harmless in a file name on any system.
std::string file_name_part(const std::string& name) {
  std::string words = lower_case(name.substr(0, 24));
  std::ranges::replace_if(
      words, [](char c) { return (c & 0x80) != 0 || !std::isalnum(c & 0x7F); }, ' ');
  return join(split_words(words), "-");
}

std::string key_name(const fs::path& device_file) { return device_file.stem().string() + ".key"; }

record::Results read_upload(const experiment::Offer& offer, std::string_view upload) {
  if (!trim(upload).starts_with('{')) throw Refusal(bad_request, "the upload is not a result file in JSON");
  record::Results uploaded;
  try {
    uploaded = record::read_results(upload, "the upload");
  } catch (const Error& error) {
    throw Refusal(bad_request, error.what());
  }
  try {
    return report::saved(judged_results(offer, uploaded));
  } catch (const Error& error) {
    throw Refusal(unprocessable, fmt::format("the upload: {}", error.what()));
  }
}

}  // namespace

bool RateLimit::take() {
  const auto now = std::chrono::steady_clock::now();
  tokens_ = std::min(burst_, tokens_ + rate_ * std::chrono::duration<double>(now - std::exchange(last_, now)).count());
  if (tokens_ < 1) return false;
  --tokens_;
  return true;
}

Classroom::Classroom(const experiment::Offer& offer, record::Results host, const ClassFolder& folder,
                     const experiment::Messages& messages)
    : offer_(offer), host_(std::move(host)), folder_(folder) {
  const fs::path hosts = folder_.path() / "host";
  make_folder(hosts);
  fs::path file = hosts / "host.json";
  for (int number = 2; fs::exists(file); ++number) file = hosts / fmt::format("host-{}.json", number);
  write_file(file, record::write_results(host_));
  read_earlier_devices(messages);
}

void Classroom::read_earlier_devices(const experiment::Messages& messages) {
  std::vector<fs::path> files{fs::directory_iterator(folder_.path()), {}};
  std::ranges::sort(files);
  for (const fs::path& file : files) {
    if (file.extension() != ".json") continue;
    try {
      record::Results earlier = record::read_results(read_file(file), file.string());
      if (!earlier.machine.is_browser()) continue;
      Device& device = devices_.emplace_back();
      device.file = file;
      device.id = earlier.machine.device;
      device.results = std::move(earlier);
      if (const std::string key = folder_.kept(key_name(file)); !key.empty()) by_key_[key] = &device;
    } catch (const Error& error) {
      messages.warn(error.what());
    }
  }
  if (!devices_.empty())
    messages.warn(fmt::format("the board starts with the devices in '{}'; for an empty one, give -o a new folder",
                              folder_.path().string()));
}

Classroom::Device& Classroom::device_for(const std::string& key, const std::string& name) {
  const std::lock_guard lock(mutex_);
  if (const auto known = by_key_.find(key); known != by_key_.end()) {
    if (!known->second->uploads.take()) throw Refusal(too_many, "too many uploads from this device; wait a second");
    return *known->second;
  }
  if (devices_.size() >= most_devices)
    throw Refusal(too_many, fmt::format("this server takes no more than {} devices", most_devices));
  Device& device = devices_.emplace_back();
  device.id = random_code(8);
  device.file =
      folder_.path() / fmt::format("device-{}-{}.json", file_name_part(name.empty() ? "unnamed" : name), device.id);
  if (!key.empty()) by_key_[key] = &device;
  return device;
}

record::Results Classroom::receive(std::string_view upload, const std::string& key) {
  if (const std::lock_guard lock(mutex_); !uploads_.take()) throw Refusal(too_many, "too many uploads; wait a second");
  record::Results results = read_upload(offer_, upload);
  Device& device = device_for(key, results.machine.name);
  results.machine.device = device.id;
  const std::lock_guard saving(device.saving);
  if (closed_) throw Refusal(cannot_store, "a result arrived while the server was stopping");
  try {
    if (!key.empty()) folder_.keep(key_name(device.file), key);
    write_file(device.file, record::write_results(results));
  } catch (const Error& error) {
    throw Refusal(cannot_store, error.what());
  }
  const std::lock_guard lock(mutex_);
  device.results = results;
  ++version_;
  return results;
}

void Classroom::close() {
  closed_ = true;
  std::vector<Device*> devices;
  {
    const std::lock_guard lock(mutex_);
    for (Device& device : devices_) devices.push_back(&device);
  }
  for (Device* device : devices) const std::lock_guard finished(device->saving);
}

std::uint64_t Classroom::version() const {
  const std::lock_guard lock(mutex_);
  return version_;
}

record::Comparison Classroom::comparison() const {
  std::vector<record::Results> all{host_};
  {
    const std::lock_guard lock(mutex_);
    for (const Device& device : devices_)
      if (device.results) all.push_back(*device.results);
  }
  record::Comparison comparison = record::compare_results(all);
  experiment::add_predictions(comparison);
  return comparison;
}

}  // namespace fenceline::app
