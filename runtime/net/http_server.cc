// This is the only file that includes cpp-httplib.

#include "runtime/net/http_server.h"

#include <httplib.h>
#include <netinet/tcp.h>
#include <sys/socket.h>

#include <algorithm>
#include <atomic>
#include <thread>
#include <utility>

#include "absl/strings/str_cat.h"
#include "runtime/net/certificates.h"
#include "runtime/net/connection_threads.h"
#include "runtime/net/http_rules.h"
#include "runtime/net/server.h"
#include "runtime/net/system.h"
#include "solver/base/status_macros.h"

namespace evenkeel::net {
namespace {

constexpr std::chrono::seconds kStallTimeout(3);
constexpr std::chrono::milliseconds kFeedPoll(100);
constexpr std::chrono::seconds kFeedSilence(5);
constexpr int kUnacknowledgedMs = 15000;

// Replaces the library's thread pool, whose queue has no limit.
class BoundedTasks : public httplib::TaskQueue {
 public:
  // `enqueue` returns void in older versions of the library, and in newer ones whether the task was
  // taken.
  using Taken = decltype(std::declval<httplib::TaskQueue>().enqueue({}));

  Taken enqueue(std::function<void()> fn) override {
    threads_.Run(std::move(fn));
    return static_cast<Taken>(true);
  }
  void shutdown() override { threads_.Join(); }

 private:
  ConnectionThreads threads_{HttpServer::kMaxConnections};
};

void Fail(httplib::Response& response, const absl::Status& error, int status = 0) {
  response.status = status != 0 ? status : HttpStatusOf(error.code());
  response.set_content(ErrorJson(error), kJsonType);
}

class LibraryServer final : public HttpServer {
 public:
  LibraryServer(Address listen, const Security& security, std::vector<HttpRoute> routes)
      : address_(std::move(listen)), tls_(security.tls.has_value()), routes_(std::move(routes)) {
    server_ = tls_ ? std::make_unique<httplib::SSLServer>(
                         [&](SSL_CTX& context) { return AdmitMembers(*security.tls, context); })
                   : std::make_unique<httplib::Server>();
  }

  ~LibraryServer() override {
    if (!thread_.joinable()) return;
    stopping_ = true;
    server_->stop();
    thread_.join();
  }

  const Address& address() const override { return address_; }

  absl::Status Listen() {
    if (!server_->is_valid()) return absl::InternalError("cannot set up TLS for HTTP");
    Configure();
    Route();
    if (address_.port == 0) {
      address_.port = server_->bind_to_any_port(address_.host);
    } else if (!server_->bind_to_port(address_.host, address_.port)) {
      address_.port = -1;
    }
    if (address_.port < 0) return absl::UnavailableError("cannot serve HTTP on " + address_.host);
    // The library's backlog holds only five connections. Listening again enlarges it.
    listen(socket_, kMaxConnections);
    thread_ = std::thread([this] { server_->listen_after_bind(); });
    // The destructor's call of `stop` would do nothing if the server were not running yet.
    while (!server_->is_running()) std::this_thread::yield();
    return absl::OkStatus();
  }

 private:
  void Configure() {
    server_->new_task_queue = [] { return new BoundedTasks; };
    // Each connection serves one request, so that no part of a refused body is ever read as
    // another.
    server_->set_keep_alive_max_count(1);
    server_->set_keep_alive_timeout(kStallTimeout.count());
    server_->set_read_timeout(kStallTimeout);
    server_->set_write_timeout(kStallTimeout);
    server_->set_payload_max_length(kMaxBodyBytes);
    server_->set_tcp_nodelay(true);
    server_->set_default_headers({{"Cache-Control", "no-store"},
                                  {"X-Frame-Options", "DENY"},
                                  {"X-Content-Type-Options", "nosniff"}});
    // These replace the library's options, under which a second server would silently share the
    // port.
    server_->set_socket_options([this](int socket) {
      const int on = 1;
      setsockopt(socket, SOL_SOCKET, SO_REUSEADDR, &on, sizeof on);
      setsockopt(socket, IPPROTO_TCP, TCP_USER_TIMEOUT, &kUnacknowledgedMs, sizeof(int));
      socket_ = socket;
    });
  }

  // Installs the routes so that a body is read only for a POST to a known path.
  void Route() {
    using Handling = httplib::Server::HandlerResponse;
    server_->set_pre_routing_handler([this](const httplib::Request& in, httplib::Response& out) {
      // Range requests could multiply the size of an answer, and the library compresses at its
      // slowest setting, so both are turned off. The cast is safe because the library's request
      // object is not const.
      const_cast<httplib::Request&>(in).ranges.clear();
      const_cast<httplib::Request&>(in).headers.erase("Accept-Encoding");
      const auto route = std::ranges::find(routes_, in.path, &HttpRoute::path);
      if (route == routes_.end()) {
        std::string paths;
        for (const HttpRoute& known : routes_) absl::StrAppend(&paths, " ", known.path);
        Fail(out, absl::NotFoundError("no such path; there are:" + paths));
      } else if (const char* method = route->method == HttpMethod::kGet ? "GET" : "POST";
                 in.method != method) {
        out.set_header("Allow", method);
        Fail(out, absl::InvalidArgumentError(absl::StrCat("this path takes ", method)), 405);
      } else if (route->method == HttpMethod::kGet) {
        Answer(*route, in, "", out);
      } else {
        return Handling::Unhandled;
      }
      return Handling::Handled;
    });
    for (const HttpRoute& route : routes_) {
      if (route.method != HttpMethod::kPost) continue;
      server_->Post(route.path, [this, &route](const httplib::Request& in, httplib::Response& out,
                                               const httplib::ContentReader& read) {
        Post(route, in, read, out);
      });
    }
  }

  void Post(const HttpRoute& route, const httplib::Request& in, const httplib::ContentReader& read,
            httplib::Response& out) {
    std::string body;
    // The library's own limit misses a body that is chunked or compressed.
    const bool whole = in.is_multipart_form_data() || read([&](const char* data, size_t size) {
                         return body.append(data, size).size() <= kMaxBodyBytes;
                       });
    if (!IsJsonType(in.get_header_value("Content-Type"))) {
      Fail(out, absl::InvalidArgumentError("a POST needs Content-Type: application/json"), 415);
    } else if (body.size() > kMaxBodyBytes || out.status == 413) {
      Fail(out, absl::InvalidArgumentError("the body is larger than 1 MiB"), 413);
    } else if (!whole) {
      Fail(out, absl::InvalidArgumentError("the body did not arrive whole"));
    } else {
      Answer(route, in, std::move(body), out);
    }
  }

  absl::StatusOr<HttpAnswer> Call(const HttpRoute& route, const httplib::Request& in,
                                  std::string body) const {
    EK_RETURN_IF_ERROR(CheckNoWebPage({.host = in.get_header_value("Host"),
                                       .origin = in.get_header_value("Origin"),
                                       .site = in.get_header_value("Sec-Fetch-Site"),
                                       .destination = in.get_header_value("Sec-Fetch-Dest")},
                                      address_, tls_));
    return route.serve({.caller = tls_ ? VerifiedPeer(*in.ssl) : Identity::Unrestricted(),
                        .query = {in.params.begin(), in.params.end()},
                        .body = std::move(body)});
  }

  void Answer(const HttpRoute& route, const httplib::Request& in, std::string body,
              httplib::Response& out) {
    const absl::StatusOr<HttpAnswer> answer = Call(route, in, std::move(body));
    if (!answer.ok()) return Fail(out, answer.status());
    out.status = 200;
    if (!answer->feed) return out.set_content(answer->body, answer->content_type);
    if (++feeds_ > kMaxFeeds) {
      --feeds_;
      return Fail(out, absl::ResourceExhaustedError("the process has too many watchers"));
    }
    out.set_chunked_content_provider(
        answer->content_type,
        [this, feed = answer->feed](size_t, httplib::DataSink& sink) {
          return WriteNextLine(*feed, sink);
        },
        [this](bool) { --feeds_; });
  }

  // Writes the feed's next line, and returns false to end the answer. Only a write reveals that the
  // reader has gone, so a quiet feed writes a space, which JSON ignores.
  bool WriteNextLine(HttpFeed& feed, httplib::DataSink& sink) const {
    std::optional<std::string> line;
    for (const runtime::Time end = Uptime() + kFeedSilence; !line && Uptime() < end;) {
      if (stopping_ || !sink.is_writable()) return false;
      line = feed.Next(kFeedPoll);
    }
    const std::string text = std::move(line).value_or(" ");
    return sink.write(text.data(), text.size());
  }

  Address address_;
  const bool tls_;
  const std::vector<HttpRoute> routes_;
  std::unique_ptr<httplib::Server> server_;
  int socket_ = -1;
  std::atomic<int> feeds_ = 0;
  std::atomic<bool> stopping_ = false;
  std::thread thread_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<HttpServer>> HttpServer::Start(const Address& listen,
                                                              const Security& security,
                                                              std::vector<HttpRoute> routes) {
  EK_RETURN_IF_ERROR(CheckMayListen(listen, security));
  auto server = std::make_unique<LibraryServer>(listen, security, std::move(routes));
  EK_RETURN_IF_ERROR(server->Listen());
  return server;
}

}  // namespace evenkeel::net
