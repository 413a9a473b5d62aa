#include "runtime/net/json_calls.h"

#include "formats/document/document.h"
#include "formats/document/message_reader.h"
#include "formats/text/decode.h"

namespace evenkeel {
namespace {

// `a=1&a=2&b=3` as {a: [1, 2], b: 3}.
Document QueryDocument(const std::multimap<std::string, std::string>& query,
                       const google::protobuf::Descriptor& type) {
  Document document;
  const auto scalar = [&](const std::string& text) {
    Node& node = document.Add(Node::Kind::kScalar, 0);
    node.text = text;
    return &node;
  };
  Node& root = document.Add(Node::Kind::kMap, 0);
  std::map<std::string, Node*> lists;
  for (const auto& [key, value] : query) {
    const auto* field = type.FindFieldByName(key);
    if (field == nullptr || !field->is_repeated()) {
      root.entries.push_back({scalar(key), scalar(value)});
      continue;
    }
    Node*& list = lists[key];
    if (list == nullptr) {
      list = &document.Add(Node::Kind::kList, 0);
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
    return FillMessage(QueryDocument(request.query, *message.GetDescriptor()).root(), "query",
                       message);
  }
  if (!request.query.empty()) {
    return absl::InvalidArgumentError("a POST takes its fields in the body, and no query");
  }
  std::vector<std::string> notes;
  EK_ASSIGN_OR_RETURN(const std::string text, DecodeText(request.body, "body", &notes));
  EK_ASSIGN_OR_RETURN(const Document document, ParseJson(text, "body"));
  return FillMessage(document.root(), "body", message);
}

}  // namespace evenkeel
