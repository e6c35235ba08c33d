#include "app/web/browser/server.hpp"

#include <fmt/format.h>

#include "record/file/json_codec.hpp"
#include "record/file/result_file.hpp"
#include "report/terminal/views.hpp"

namespace fenceline::app {
namespace {

constexpr std::size_t longest_key = 64;

}  // namespace

HttpOptions with_site_rules(HttpOptions options) {
  options.largest_body = largest_upload;
  // The first two give a page shared memory.
  options.headers = {{"Cross-Origin-Opener-Policy", "same-origin"},
                     {"Cross-Origin-Embedder-Policy", "require-corp"},
                     {"Referrer-Policy", "no-referrer"},
                     {"X-Content-Type-Options", "nosniff"},
                     {"Cache-Control", "no-store"}};
  return options;
}

Routes::Routes(const experiment::Offer& offer, Classroom& classroom, const std::string& origin,
               const std::string& join_code, std::function<void(const record::Results&)> on_saved,
               experiment::Messages messages)
    : classroom_(classroom),
      prefix_("/" + join_code + "/"),
      join_url_(origin + prefix_),
      qr_code_(qr_code(join_url_)),
      files_(site_files(offer, true)),
      on_saved_(std::move(on_saved)),
      messages_(std::move(messages)) {
  files_["board"] = report::comparison_html(classroom.comparison(), {}, board_script());
}

HttpResponse Routes::upload(const HttpRequest& request) {
  if (request.body_too_large)
    return plain(413, fmt::format("the upload is too large: the limit is {} bytes", largest_upload));
  if (request.body_broke_off) return plain(408, "the upload broke off; send it again");
  const std::string key = query_value(request, "device");
  if (key.size() > longest_key) return plain(400, "the device's key is too long");
  try {
    const record::Results results = classroom_.receive(request.body, key);
    on_saved_(results);
    return {200, "application/json", record::write_results(results)};
  } catch (const Refusal& refusal) {
    if (refusal.status < 500) return plain(refusal.status, refusal.what());
    messages_.warn(refusal.what());
    return plain(refusal.status, "the server could not save the result");
  }
}

HttpResponse Routes::board_data(const HttpRequest& request) {
  const std::lock_guard lock(board_mutex_);
  if (const std::uint64_t version = classroom_.version(); version != board_version_) {
    board_ = fmt::format(R"({{"version":{},"url":{},"qr":{},"report":{}}})", version, record::json_text(join_url_, -1),
                         record::json_text(qr_code_, -1), report::page_data(classroom_.comparison(), {}));
    board_version_ = version;
  }
  if (query_value(request, "have") == std::to_string(board_version_)) return {204};
  return {200, "application/json", board_};
}

HttpResponse Routes::answer(const HttpRequest& request) {
  if (!starts_with_secret(request.path, prefix_)) return plain(404, "not found; use the whole address, to its last /");
  const std::string name = request.path.substr(prefix_.size());
  if (request.is_post != (name == "result"))
    return plain(request.is_post ? 404 : 405, "results are POSTed to `result`");
  if (request.is_post) return upload(request);
  if (name == "board.json") return board_data(request);
  const auto file = files_.find(name.empty() ? "index.html" : name);
  return file == files_.end() ? plain(404, "not found") : HttpResponse{200, type_of_file(file->first), file->second};
}

}  // namespace fenceline::app
