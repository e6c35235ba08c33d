// What `demo --web` answers. It takes requests from its own page alone, and they hold nothing but numbers.
#pragma once

#include "app/web/http/http.hpp"
#include "app/web/live/stage.hpp"

namespace fenceline::app {

// On loopback, with the headers that keep the page to itself.
HttpOptions live_options(int port);

class LiveRoutes {
 public:
  LiveRoutes(LiveStage& stage, std::string origin);

  std::string url() const { return origin_ + prefix_; }
  // For any number of threads.
  HttpResponse answer(const HttpRequest& request) const;

 private:
  HttpResponse act(const std::string& name, const std::vector<int>& numbers) const;

  LiveStage& stage_;
  std::string origin_;
  std::string prefix_;
};

}  // namespace fenceline::app
