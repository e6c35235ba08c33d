// HTTP, TLS and QR codes. Only the server is linked with their libraries, which would slow the start of every command.
#pragma once

#include <functional>
#include <map>
#include <memory>
#include <string>
#include <vector>

namespace fenceline::app {

struct HttpRequest {
  bool is_post = false;
  std::string path;
  std::map<std::string, std::string> query;
  std::string host;  // the headers of these names
  std::string origin;
  std::string body;
  bool body_too_large = false;
  bool body_broke_off = false;
};

struct HttpResponse {
  int status = 200;
  std::string type;
  std::string body;
};

struct HttpOptions {
  std::string address;
  int port = 0;  // 0: any that is free
  bool secure = false;
  std::string certificate_file;  // with none, one is made
  std::string last_certificate;  // and its key, in PEM. It is used again if it still fits
  std::string key_file;
  std::size_t largest_body = 0;
  std::map<std::string, std::string> headers;  // of every response
};

// It holds its port from the start, and stops when it is destroyed.
class HttpServer {
 public:
  virtual ~HttpServer() = default;
  // As others reach it: "https://192.168.1.20:8443".
  virtual std::string origin() const = 0;
  // The SHA-256 of a certificate that was made here; otherwise empty.
  virtual std::string fingerprint() const = 0;
  // That certificate and its key, in PEM.
  virtual std::string certificate() const = 0;
  virtual int port() const = 0;
  // Returns at once. Each connection calls `answer` on a thread of its own.
  virtual void start(std::function<HttpResponse(const HttpRequest&)> answer) = 0;
};

// Throws EnvironmentError with the cause.
std::unique_ptr<HttpServer> open_server(const HttpOptions& options);
// Rows of '#' for dark and ' ' for light, with the quiet margin.
std::vector<std::string> qr_code(const std::string& text);

}  // namespace fenceline::app
