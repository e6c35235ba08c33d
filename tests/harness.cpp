#include "harness.hpp"

#include <fmt/format.h>

#include <regex>

#include "base/support/lookup.hpp"
#include "base/support/process.hpp"
#include "experiment/selection/catalogue.hpp"
#include "hardware/engine/engine.hpp"
#include "language/dialects/dialects.hpp"
#include "record/file/result_file.hpp"

namespace fenceline {

language::Test parsed(std::string_view text) { return parse_litmus(text, "test.litmus").test; }

language::Test from_catalogue(std::string_view name, Variant variant) {
  if (const CatalogueEntry* entry = find_named(catalogue(), name)) return rewrite(load(*entry), variant);
  throw std::logic_error(fmt::format("the catalogue has no {}", name));
}

std::string project_file(const std::string& path) { return read_file(fs::path(PROJECT) / path); }

testing::AssertionResult mentions(std::string_view text, std::string_view part) {
  const bool found = text.find(part) != std::string_view::npos;
  return testing::AssertionResult(found) << "looked for \"" << part << "\" in:\n" << text.substr(0, 4000);
}

std::string csv_field(const std::string& csv, const std::string& column) {
  const Strings lines = split_lines(csv);
  const Strings names = split(lines.at(0), ',');
  Strings fields{""};
  bool quoted = false;
  for (const char c : lines.at(1)) {
    if (c == '"') {
      quoted = !quoted;
    } else if (c == ',' && !quoted) {
      fields.emplace_back();
    } else {
      fields.back() += c;
    }
  }
  return fields.at(std::ranges::find(names, column) - names.begin());
}

std::string c_test(const Strings& threads, const std::string& condition) {
  static const std::vector<std::pair<std::regex, std::string>> spellings{
      {std::regex(R"(\b(relaxed|acquire|release|acq_rel|seq_cst)\b)"), "memory_order_$1"},
      {std::regex(R"(\b(load|store|exchange|fetch_add|fetch_or)\()"), "atomic_$1_explicit("},
      {std::regex(R"(\bcas(\([^)]*)\))"), "atomic_compare_exchange_strong_explicit$1, memory_order_relaxed)"},
      {std::regex(R"(\bweak_cas(\([^)]*)\))"), "atomic_compare_exchange_weak_explicit$1, memory_order_relaxed)"},
      {std::regex(R"(\bfence\()"), "atomic_thread_fence("}};
  std::string text = "C test\n{}\n";
  for (std::size_t thread = 0; thread < threads.size(); ++thread) {
    std::string body = threads[thread];
    for (const auto& [word, spelling] : spellings) body = std::regex_replace(body, word, spelling);
    text += fmt::format("P{} (atomic_int* x, atomic_int* y, atomic_int* z, int* d) {{\n{}\n}}\n", thread, body);
  }
  return text + condition + "\n";
}

std::string why_no_idle_cores() {
  if (UNDER_QEMU) return "an emulator is no evidence";
  const Topology topology = load_topology();
  const Placement placement = plan_placement(topology, "cores", 2);
  if (placement.name != "cores" || shares_cpus(placement.teams[0]) || usable_cpus(topology) < 2)
    return "it needs two cores";
  const abi::ThreadBody nothing = [](const abi::Frame* /*frame*/, unsigned /*first*/, unsigned /*end*/) {};
  const Kernel idle{.threads = {nothing, nothing}, .cells = {{}}, .columns = {{}}, .is_forbidden = [](const RawState&) {
                      return false;
                    }};
  // What the last test started may need a moment to end.
  for (int look = 0; look < 20; ++look)
    if (!run_kernel(idle, topology, placement, {exact_time(0.05)}).facts.crowded) return "";
  return "it needs two idle cores";
}

Shell::Shell() {
  write("bin/fenceline", "#!/bin/sh\nexec '" PROGRAM "' \"$@\"\n");
  write("bin/within", "#!/bin/sh\nexec perl -e 'alarm shift; exec @ARGV or exit 127' \"$@\"\n");
}

std::string Shell::why_no_chromium() const {
  if (UNDER_QEMU || run("command -v chromium").status != 0) return "it needs a native build and chromium";
  if (run("[ $(id -u) != 0 ] && grep -qx 1 /proc/sys/kernel/apparmor_restrict_unprivileged_userns").status == 0 &&
      run(std::string(chromium) + "--dump-dom about:blank").status != 0)
    return "Chromium's sandbox cannot start; on Ubuntu, run sysctl kernel.apparmor_restrict_unprivileged_userns=0";
  return "";
}

Reply Shell::run(const std::string& command) const {
  const std::string script = fmt::format(
      "cd \"$1\"; chmod +x bin/*; export PATH=\"$1/bin:$PATH\" XDG_CACHE_HOME=\"$1/cache\" PROJECT=\"$2\"; "
      "unset NO_COLOR COLUMNS; {{ {}\n}} </dev/null >.out 2>.err",
      command);
  const int status = run_process({"bash", "-c", script, "bash", folder_.path().string(), PROJECT}).exit_code;
  return {status, read(".out"), read(".err")};
}

Results Shell::results_of(const std::string& arguments) const {
  const Reply reply = run("fenceline run --format json " + arguments);
  EXPECT_EQ(reply.status, 0) << reply.err;
  return read_results(reply.out, "stdout");
}

void Shell::write(const std::string& name, std::string_view text) const {
  fs::create_directories((folder_.path() / name).parent_path());
  write_file(folder_.path() / name, text);
}

std::string Shell::read(const std::string& name) const { return read_file(folder_.path() / name); }

}  // namespace fenceline
