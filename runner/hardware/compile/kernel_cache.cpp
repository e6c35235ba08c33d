#include "hardware/compile/kernel_cache.hpp"

#include <dlfcn.h>
#include <fmt/format.h>
#include <unistd.h>

#include <utility>

#include "base/support/errors.hpp"
#include "base/support/lookup.hpp"
#include "configuration.hpp"

namespace fenceline::hardware {
namespace {

constexpr std::size_t checksum_size = 16;

}  // namespace

void* find_symbol(const CompiledThread& thread, const char* name) { return dlsym(thread.library.get(), name); }

KernelCache::KernelCache(Compiler compiler, std::string prelude, fs::path folder, fs::path running_folder)
    : compiler_(std::move(compiler)),
      prelude_(std::move(prelude)),
      toolchain_(fingerprint(join(
          {join(compiler_.command, "\n"), compiler_.version, join(compiler_.flags, "\n"), prelude_, FENCELINE_TARGET},
          "\n"))),
      folder_(std::move(folder)),
      running_folder_(std::move(running_folder)) {
  std::error_code error;
  fs::create_directories(folder_, error);
  if (error || access(folder_.c_str(), W_OK | X_OK) != 0) folder_.clear();
}

std::shared_ptr<void> KernelCache::load_library(fs::path path) const {
  std::optional<ScratchFolder> elsewhere;
  if (running_folder_ != folder_) {
    const fs::path copy = elsewhere.emplace(running_folder_).path() / path.filename();
    fs::copy_file(std::exchange(path, copy), copy);
  }
  void* handle = dlopen(path.c_str(), RTLD_NOW | RTLD_LOCAL);
  if (!handle)
    throw EnvironmentError(
        fmt::format("cannot load the compiled test; is the compiler for this machine? ({})", dlerror()));
  return {handle, dlclose};
}

fs::path KernelCache::note_path(const abi::ThreadSource& thread) const {
  return folder_ / fmt::format("{}-{}.note", toolchain_, fingerprint(thread.text));
}

// A note is its own checksum, the library's checksum, the thread's symbol, and the listing.
std::optional<CompiledThread> KernelCache::look_up(const abi::ThreadSource& thread) {
  std::error_code ignored;
  if (folder_.empty() || !fs::exists(note_path(thread), ignored)) return std::nullopt;
  try {
    const std::string note = read_file(note_path(thread));
    const std::size_t head_size = 2 * checksum_size + thread.symbol.size();
    if (note.size() < head_size || !note.starts_with(fingerprint(note.substr(checksum_size)))) return std::nullopt;
    const std::string checksum = note.substr(checksum_size, checksum_size);
    std::shared_ptr<void>& library = libraries_[checksum];
    const fs::path path = folder_ / (checksum + ".so");
    if (!library && fingerprint(read_file(path)) == checksum) library = load_library(path);
    void* entry = library ? dlsym(library.get(), thread.symbol.c_str()) : nullptr;
    if (entry && note.substr(2 * checksum_size).starts_with(thread.symbol))
      return CompiledThread{entry, note.substr(head_size), library};
  } catch (const std::runtime_error&) {
    // Whatever is wrong with it, compiling again mends it.
  }
  return std::nullopt;
}

void KernelCache::compile(const std::vector<abi::ThreadSource>& threads, Compiled& compiled) {
  const ScratchFolder scratch(folder_.empty() ? running_folder_ : folder_);
  Bundle bundle = compile_bundle(compiler_, kernel_file(prelude_, threads), scratch.path());
  const std::shared_ptr<void> library = load_library(bundle.library);
  for (const abi::ThreadSource& thread : threads)
    compiled[thread.symbol] = {dlsym(library.get(), thread.symbol.c_str()), bundle.listings[thread.symbol], library,
                               "the compiler left the test out of its library"};
  if (folder_.empty()) return;
  try {
    const std::string checksum = fingerprint(read_file(bundle.library));
    fs::rename(bundle.library, folder_ / (checksum + ".so"));
    for (const abi::ThreadSource& thread : threads) {
      const std::string body = checksum + thread.symbol + bundle.listings[thread.symbol];
      write_file(note_path(thread), fingerprint(body) + body);
    }
  } catch (const std::runtime_error&) {
    // A full disk costs the next run a compilation, and this one nothing.
  }
}

void KernelCache::compile_or_divide(const std::vector<abi::ThreadSource>& threads, Compiled& compiled) {
  try {
    compile(threads, compiled);
  } catch (const CompileError& error) {
    if (threads.size() == 1) {
      compiled[threads[0].symbol] = {.error = error.what()};
      return;
    }
    const auto middle = threads.begin() + count_of(threads) / 2;
    compile_or_divide({threads.begin(), middle}, compiled);
    compile_or_divide({middle, threads.end()}, compiled);
  }
}

std::map<std::string, CompiledThread> KernelCache::get(const std::vector<abi::ThreadSource>& threads) {
  Compiled compiled;
  std::vector<abi::ThreadSource> missing;
  for (const abi::ThreadSource& thread : threads) {
    if (compiled.contains(thread.symbol)) continue;
    const auto cached = look_up(thread);
    compiled[thread.symbol] = cached.value_or(CompiledThread{});
    if (!cached) missing.push_back(thread);
  }
  if (missing.empty()) return compiled;
  try {
    compile(missing, compiled);
  } catch (const CompileError&) {
    // If even an empty file fails, the fault is in the flags, and this throws it.
    compile({}, compiled);
    compile_or_divide(missing, compiled);
  }
  return compiled;
}

}  // namespace fenceline::hardware
