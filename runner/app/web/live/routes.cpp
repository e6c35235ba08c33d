#include "app/web/live/routes.hpp"

#include "base/support/lookup.hpp"
#include "base/support/resources.hpp"

namespace fenceline::app {

Resources live_page_files();

namespace {

constexpr int length_of_secret = 26;
constexpr std::size_t largest_request = 4096;
constexpr std::uint64_t largest_number = 1'000'000'000;

std::vector<int> numbers_in(std::string_view body) {
  std::vector<int> numbers;
  for (const std::string& word : split_words(body)) {
    const auto number = parse_unsigned(word);
    if (!number || *number > largest_number) throw BadInput("a request holds only small whole numbers");
    numbers.push_back(static_cast<int>(*number));
  }
  return numbers;
}

HttpResponse as_json(const record::Json& value) { return {200, "application/json", record::json_text(value, -1)}; }

}  // namespace

HttpOptions live_options(int port) {
  return {.address = "127.0.0.1",
          .port = port,
          .largest_body = largest_request,
          .headers = {{"Content-Security-Policy", "default-src 'self'; img-src data:; frame-ancestors 'none'"},
                      {"Cross-Origin-Resource-Policy", "same-origin"},
                      // With no-referrer, some browsers would send our own POSTs with the Origin "null".
                      {"Referrer-Policy", "same-origin"},
                      {"X-Content-Type-Options", "nosniff"},
                      {"Cache-Control", "no-store"}}};
}

LiveRoutes::LiveRoutes(LiveStage& stage, std::string origin)
    : stage_(stage), origin_(std::move(origin)), prefix_("/" + random_code(length_of_secret) + "/") {}

HttpResponse LiveRoutes::act(const std::string& name, const std::vector<int>& numbers) const {
  const std::map<std::string_view, experiment::Switch> switches{{"add-fence", experiment::Switch::add_fence},
                                                                {"remove-fence", experiment::Switch::remove_fence},
                                                                {"next-order", experiment::Switch::next_order}};
  if (name == "state" && numbers.size() == 1) return as_json(stage_.state(numbers[0]));
  if (name == "play" && numbers.size() >= 2)
    return as_json(stage_.play(numbers[0], numbers[1] != 0, {numbers.begin() + 2, numbers.end()}));
  if (name == "test" && numbers.size() == 1) {
    stage_.choose_test(numbers[0]);
  } else if (name == "variant" && numbers.size() == 2) {
    stage_.choose_variant(numbers[0], numbers[1]);
  } else if (switches.contains(name) && numbers.size() == 3) {
    stage_.flip(numbers[0], switches.at(name), numbers[1], numbers[2]);
  } else {
    return plain(404, "there is no such action");
  }
  return as_json(stage_.state(0));
}

HttpResponse LiveRoutes::answer(const HttpRequest& request) const {
  // Another site can reach this port through a name of its own, or post to it from a page of its own.
  const bool is_own_origin = request.origin == origin_ || (request.origin.empty() && !request.is_post);
  const bool is_own_host = "http://" + request.host == origin_;
  if (!is_own_host || !is_own_origin) return plain(403, "this server answers only its own page");
  if (!starts_with_secret(request.path, prefix_)) return plain(404, "not found; use the whole address, to its last /");
  const std::string name = request.path.substr(prefix_.size());
  if (!request.is_post) {
    const Resources files = live_page_files();
    const Resource* file = find_named(files, name.empty() ? "index.html" : name);
    return file ? HttpResponse{200, type_of_file(file->name), std::string(file->text)} : plain(404, "not found");
  }
  if (request.body_too_large || request.body_broke_off) return plain(400, "the request is too large, or broke off");
  try {
    return act(name, numbers_in(request.body));
  } catch (const OutOfDate& refusal) {
    return plain(409, refusal.what());
  } catch (const Error& refusal) {
    return plain(400, refusal.what());
  }
}

}  // namespace fenceline::app
