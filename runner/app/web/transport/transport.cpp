// The transport, on cpp-httplib and libqrencode.
#include "app/web/transport/transport.hpp"

#include <arpa/inet.h>
#include <fmt/format.h>
#include <httplib.h>
#include <ifaddrs.h>
#include <net/if.h>
#include <qrencode.h>

#include <condition_variable>
#include <cstring>
#include <mutex>
#include <thread>

#include "app/web/transport/certificate.hpp"
#include "base/support/errors.hpp"

namespace fenceline::app {
namespace {

// cpp-httplib waits with select(), which takes no descriptor past 1023.
constexpr std::size_t most_connections = 900;
constexpr int seconds_for_a_stall = 30;
constexpr std::size_t longest_path = 200;
// An upload that is too large is read on this far, so that its sender gets the answer and not a reset.
constexpr std::size_t longest_drain = 64 << 20;

// The library's own pool has a few threads, which as few stalled clients would use up.
class ThreadForEach : public httplib::TaskQueue {
 public:
  // It is void in older releases of the library, and bool in newer ones.
  using Accepted = decltype(std::declval<httplib::TaskQueue&>().enqueue({}));

  Accepted enqueue(std::function<void()> connection) override {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [&] { return running_ < most_connections; });
    std::thread([this, work = std::move(connection)] {
      work();
      const std::lock_guard done(mutex_);
      --running_;
      changed_.notify_all();
    }).detach();
    ++running_;
    return static_cast<Accepted>(true);
  }

  void shutdown() override {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [&] { return running_ == 0; });
  }

 private:
  std::mutex mutex_;
  std::condition_variable changed_;
  std::size_t running_ = 0;
};

bool is_numeric(const std::string& host) {
  in6_addr address{};
  return inet_pton(AF_INET, host.c_str(), &address) == 1 || inet_pton(AF_INET6, host.c_str(), &address) == 1;
}

// Where the address means all of them, phones still need one: the first that is up and can broadcast, as a LAN's can.
std::string reachable_host(const std::string& address) {
  if (address != "0.0.0.0" && address != "::") return address;
  ifaddrs* first = nullptr;
  if (getifaddrs(&first) != 0) first = nullptr;
  const std::unique_ptr<ifaddrs, void (*)(ifaddrs*)> owner(first, freeifaddrs);
  constexpr unsigned wanted = IFF_UP | IFF_RUNNING | IFF_BROADCAST;
  for (const ifaddrs* entry = first; entry; entry = entry->ifa_next) {
    if (!entry->ifa_addr || entry->ifa_addr->sa_family != AF_INET || (entry->ifa_flags & wanted) != wanted) continue;
    std::array<char, INET_ADDRSTRLEN> text{};
    return inet_ntop(AF_INET, &reinterpret_cast<const sockaddr_in*>(entry->ifa_addr)->sin_addr, text.data(),
                     text.size());
  }
  throw EnvironmentError("this machine is on no network; join one, or give --listen its address");
}

// The library would compress slowly, and mishandles odd ranges. Nothing here needs either.
httplib::Server::HandlerResponse simplify(const httplib::Request& request, httplib::Response& response) {
  auto& own = const_cast<httplib::Request&>(request);  // NOLINT(cppcoreguidelines-pro-type-const-cast)
  own.headers.erase("Accept-Encoding");
  own.ranges.clear();
  const bool is_known = request.method == "GET" || request.method == "HEAD" || request.method == "POST";
  if (is_known && request.path.size() <= longest_path && !request.is_multipart_form_data())
    return httplib::Server::HandlerResponse::Unhandled;
  response.status = 400;
  response.set_content("only GET, and POST of plain JSON, with a short path\n", "text/plain");
  return httplib::Server::HandlerResponse::Handled;
}

// Every release of the library takes a function that sets OpenSSL up. Older ones pass it a reference, and newer ones a
// pointer that could stand for another TLS library's context too.
struct TlsSetup {
  const Certificate& certificate;

  bool operator()(SSL_CTX& context) const {
    return SSL_CTX_set_min_proto_version(&context, TLS1_2_VERSION) == 1 &&
           SSL_CTX_use_certificate(&context, certificate.x509.get()) == 1 &&
           SSL_CTX_use_PrivateKey(&context, certificate.key.get()) == 1;
  }
  bool operator()(void* context) const { return (*this)(*static_cast<SSL_CTX*>(context)); }
};

class Server : public HttpServer {
 public:
  explicit Server(const HttpOptions& options) : options_(options), host_(reachable_host(options.address)) {
    create();
    server_->new_task_queue = [] { return new ThreadForEach; };
    server_->set_default_headers({options.headers.begin(), options.headers.end()});
    server_->set_keep_alive_max_count(1);
    server_->set_tcp_nodelay(true);
    server_->set_read_timeout(seconds_for_a_stall);
    server_->set_pre_routing_handler(simplify);
    bind();
  }
  Server(const Server&) = delete;
  Server& operator=(const Server&) = delete;

  ~Server() override {
    if (!listener_.joinable()) return;
    server_->stop();
    listener_.join();
  }

  std::string origin() const override {
    const std::string host = host_.find(':') == std::string::npos ? host_ : "[" + host_ + "]";
    return fmt::format("{}://{}:{}", options_.secure ? "https" : "http", host, options_.port);
  }

  std::string fingerprint() const override { return certificate_.fingerprint; }

  std::string certificate() const override { return certificate_.pem; }
  int port() const override { return options_.port; }

  void start(std::function<HttpResponse(const HttpRequest&)> answer) override {
    answer_ = std::move(answer);
    server_->Get(
        ".*", [this](const httplib::Request& request, httplib::Response& response) { respond({}, request, response); });
    server_->Post(".*", [this](const httplib::Request& request, httplib::Response& response,
                               const httplib::ContentReader& read) { respond(read_body(read), request, response); });
    listener_ = std::thread([this] { server_->listen_after_bind(); });
    // Until then, it would ignore a request to stop.
    while (!server_->is_running()) std::this_thread::yield();
  }

 private:
  void create() {
    if (!options_.secure) {
      server_ = std::make_unique<httplib::Server>();
    } else if (options_.certificate_file.empty()) {
      certificate_ = certificate_for(host_, is_numeric(host_), options_.last_certificate);
      server_ = std::make_unique<httplib::SSLServer>(TlsSetup{certificate_});
    } else {
      server_ = std::make_unique<httplib::SSLServer>(options_.certificate_file.c_str(), options_.key_file.c_str());
    }
    if (!server_->is_valid())
      throw BadInput(fmt::format("'{}' and '{}' are not a certificate and its key, in PEM with no password",
                                 options_.certificate_file, options_.key_file));
  }

  void bind() {
    // The library's default would let a second server share the port.
    server_->set_socket_options([this](int socket) {
      const int yes = 1;
      setsockopt(socket, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes);
      socket_ = socket;
    });
    errno = 0;
    const int wanted = options_.port;
    if (wanted == 0) options_.port = server_->bind_to_any_port(options_.address.c_str());
    if (wanted == 0 ? options_.port <= 0 : !server_->bind_to_port(options_.address.c_str(), wanted))
      throw EnvironmentError(fmt::format("cannot listen on {}, port {}: {}", options_.address, wanted,
                                         socket_ < 0 ? "no such address" : std::strerror(errno)));
    // The library's backlog of 5 would make most of a class wait for TCP's retries.
    listen(socket_, SOMAXCONN);
  }

  // The library's own limit does not cover chunked or compressed bodies.
  HttpRequest read_body(const httplib::ContentReader& read) const {
    HttpRequest request{.is_post = true};
    std::size_t total = 0;
    const bool whole = read([&](const char* bytes, std::size_t size) {
      total += size;
      if (total <= options_.largest_body) request.body.append(bytes, size);
      return total <= longest_drain;
    });
    request.body_too_large = total > options_.largest_body;
    request.body_broke_off = !whole;
    return request;
  }

  void respond(HttpRequest ours, const httplib::Request& request, httplib::Response& response) const {
    ours.path = request.path;
    ours.host = request.get_header_value("Host");
    ours.origin = request.get_header_value("Origin");
    ours.query.insert(request.params.begin(), request.params.end());
    const HttpResponse reply = answer_(ours);
    response.status = reply.status;
    if (!reply.body.empty()) response.set_content(reply.body, reply.type.c_str());
  }

  HttpOptions options_;
  std::string host_;
  Certificate certificate_;
  std::function<HttpResponse(const HttpRequest&)> answer_;
  std::unique_ptr<httplib::Server> server_;
  int socket_ = -1;
  std::thread listener_;
};

}  // namespace

std::unique_ptr<HttpServer> open_server(const HttpOptions& options) { return std::make_unique<Server>(options); }

std::vector<std::string> qr_code(const std::string& text) {
  constexpr int margin = 4;
  const std::unique_ptr<QRcode, void (*)(QRcode*)> code(QRcode_encodeString8bit(text.c_str(), 0, QR_ECLEVEL_M),
                                                        QRcode_free);
  if (!code) throw OverLimit("the address is too long for a QR code");
  const int size = code->width + 2 * margin;
  std::vector<std::string> rows(size, std::string(size, ' '));
  for (int i = 0; i < code->width * code->width; ++i)
    if (code->data[i] & 1) rows[margin + i / code->width][margin + i % code->width] = '#';
  return rows;
}

}  // namespace fenceline::app
