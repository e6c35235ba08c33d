// What `serve` answers: the page, uploads and the board, all behind one join code.
#pragma once

#include <functional>
#include <mutex>

#include "app/web/browser/classroom.hpp"
#include "app/web/browser/site.hpp"
#include "app/web/http/http.hpp"

namespace fenceline::app {

// With the headers and the limits that the page and the classroom need.
HttpOptions with_site_rules(HttpOptions options);

class Routes {
 public:
  Routes(const experiment::Offer& offer, Classroom& classroom, const std::string& origin, const std::string& join_code,
         std::function<void(const record::Results&)> on_saved, experiment::Messages messages);

  const std::string& join_url() const { return join_url_; }
  std::string board_url() const { return join_url_ + "board"; }
  // For any number of threads.
  HttpResponse answer(const HttpRequest& request);

 private:
  HttpResponse upload(const HttpRequest& request);
  HttpResponse board_data(const HttpRequest& request);

  Classroom& classroom_;
  std::string prefix_;
  std::string join_url_;
  Strings qr_code_;
  SiteFiles files_;
  std::function<void(const record::Results&)> on_saved_;
  experiment::Messages messages_;
  std::mutex board_mutex_;
  std::uint64_t board_version_ = 0;
  std::string board_;
};

}  // namespace fenceline::app
