#include "runtime/net/json_calls.h"

#include "formats/document/document.h"
#include "formats/document/message_reader.h"
#include "formats/text/decode.h"

namespace evenkeel::net {
namespace {

// Turns a query such as `a=1&a=2&b=3` into the document {a: [1, 2], b: 3}.
formats::Document QueryDocument(const std::multimap<std::string, std::string>& query,
                                const google::protobuf::Descriptor& type) {
  formats::Document document;
  const auto scalar = [&](const std::string& text) {
    formats::Node& node = document.Add(formats::Node::Kind::kScalar, 0);
    node.text = text;
    return &node;
  };
  formats::Node& root = document.Add(formats::Node::Kind::kMap, 0);
  std::map<std::string, formats::Node*> lists;
  for (const auto& [key, value] : query) {
    const auto* field = type.FindFieldByName(key);
    if (field == nullptr || !field->is_repeated()) {
      root.entries.push_back({scalar(key), scalar(value)});
      continue;
    }
    formats::Node*& list = lists[key];
    if (list == nullptr) {
      list = &document.Add(formats::Node::Kind::kList, 0);
      root.entries.push_back({scalar(key), list});
    }
    list->items.push_back(scalar(value));
  }
  return document;
}

}  // namespace

absl::Status ReadRequest(HttpMethod method, const HttpRequest& request,
                         google::protobuf::Message& message) {
  if (method == HttpMethod::kGet) {
    return formats::FillMessage(QueryDocument(request.query, *message.GetDescriptor()).root(),
                                "query", message);
  }
  if (!request.query.empty()) {
    return absl::InvalidArgumentError("a POST takes its fields in the body, and no query");
  }
  std::vector<std::string> notes;
  EK_ASSIGN_OR_RETURN(const std::string text, formats::DecodeText(request.body, "body", &notes));
  EK_ASSIGN_OR_RETURN(const formats::Document document, formats::ParseJson(text, "body"));
  return formats::FillMessage(document.root(), "body", message);
}

}  // namespace evenkeel::net
