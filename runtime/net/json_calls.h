// Adapters that offer a service's calls over HTTP. runtime/net/grpc_calls.h describes what a call
// is. Requests and responses are JSON, in the same form as scenario files and the output of --json.

#ifndef EVENKEEL_RUNTIME_NET_JSON_CALLS_H_
#define EVENKEEL_RUNTIME_NET_JSON_CALLS_H_

#include <condition_variable>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <utility>

#include "formats/message_text.h"
#include "runtime/net/broker.h"
#include "runtime/net/http.h"
#include "solver/base/status_macros.h"

namespace evenkeel::net {

// Streams a Broker's messages as one line of JSON each. Next runs on the connection's thread, and
// Give on whichever thread posts a message.
template <typename Message>
class JsonFeed : public HttpFeed, Broker<Message>::Watcher {
 public:
  explicit JsonFeed(const WatchPermit<Message>& permit) : permit_(permit) {}
  ~JsonFeed() override { permit_.broker->Remove(*this); }

  std::optional<std::string> Next(runtime::Duration wait) override {
    // The next message is asked for only at this point, so that it is not built long before it can
    // be sent.
    if (!std::exchange(added_, true)) permit_.broker->Add(*this, permit_.topics);
    if (std::exchange(taken_, false)) permit_.broker->Ready(*this);
    std::unique_lock lock(mutex_);
    if (!given_.wait_for(lock, wait, [&] { return message_.has_value(); })) return std::nullopt;
    taken_ = true;
    return formats::ToJson(*std::exchange(message_, std::nullopt)) + "\n";
  }

 private:
  void Give(Message message) override {
    const std::lock_guard lock(mutex_);
    message_ = std::move(message);
    given_.notify_one();
  }

  const WatchPermit<Message> permit_;
  // Only Next uses these two: whether it has subscribed, and whether it owes the Broker a Ready.
  bool added_ = false;
  bool taken_ = false;
  std::mutex mutex_;
  std::condition_variable given_;
  std::optional<Message> message_;  // Guarded by mutex_.
};

// Fills `message` from the query of a GET, or from the body of a POST.
absl::Status ReadRequest(HttpMethod method, const HttpRequest& request,
                         google::protobuf::Message& message);

inline HttpAnswer JsonAnswer(const google::protobuf::Message& message) {
  return {.body = formats::ToJson(message) + "\n"};
}

template <typename Message>
HttpAnswer JsonAnswer(const WatchPermit<Message>& permit) {
  return {.content_type = "application/x-ndjson",
          .feed = std::make_shared<JsonFeed<Message>>(permit)};
}

// Returns a route that parses the request, passes it to `call` on a copy of `calls`, and answers in
// JSON.
template <typename Calls, typename Request, typename Response>
HttpRoute JsonRoute(HttpMethod method, std::string path, const Calls& calls,
                    absl::StatusOr<Response> (Calls::*call)(const Identity&, const Request&)
                        const) {
  return {method, std::move(path),
          [method, calls, call](const HttpRequest& http) -> absl::StatusOr<HttpAnswer> {
            Request request;
            EK_RETURN_IF_ERROR(ReadRequest(method, http, request));
            EK_ASSIGN_OR_RETURN(const Response response, (calls.*call)(http.caller, request));
            return JsonAnswer(response);
          }};
}

}  // namespace evenkeel::net

#endif  // EVENKEEL_RUNTIME_NET_JSON_CALLS_H_
