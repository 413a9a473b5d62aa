// Parses a YAML or JSON file into a tree of untyped text that remembers its line numbers. What a
// scalar means is left to the field that it fills (formats/document/message_reader.h), so a name
// such as 007 or `no` stays text.

#ifndef EVENKEEL_FORMATS_DOCUMENT_DOCUMENT_H_
#define EVENKEEL_FORMATS_DOCUMENT_DOCUMENT_H_

#include <cstdint>
#include <deque>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"

namespace evenkeel::formats {

struct Node {
  enum class Kind : uint8_t {
    // A key with nothing after it.
    kBlank,
    // An explicit null. Those of YAML's spellings that could also be a name keep their `text`.
    kNull,
    kScalar,
    kList,
    kMap,
  };
  struct Entry {
    const Node* key;
    const Node* value;
  };

  // Returns the value of a map's key, or null if there is no such key.
  const Node* Find(std::string_view key) const;
  // Follows a dotted path as far as its keys exist, and returns the line of the last one found. If
  // there is none, returns this node's line.
  int LineOf(std::string_view path) const;

  Kind kind = Kind::kBlank;
  int line = 0;
  // A scalar uses `text`, a list `items`, and a map `entries`.
  std::string text;
  std::vector<const Node*> items;
  std::vector<Entry> entries;
};

// Owns the nodes of one tree. It cannot be copied, since they point to each other.
struct Document {
  static constexpr int kMostDepth = 32;

  Document() = default;
  Document(Document&&) noexcept = default;
  Document& operator=(Document&&) = default;

  Node& Add(Node::Kind kind, int line) { return nodes.emplace_back(Node{kind, line}); }
  // The root is the node that was added first.
  const Node& root() const { return nodes.front(); }

  // A deque never moves its elements, so the pointers between them stay valid.
  std::deque<Node> nodes;
};

// Parses JSON or YAML. Errors call the text `name`. If that ends in .json, only JSON is accepted.
absl::StatusOr<Document> ParseDocument(const std::string& text, const std::string& name);

// Parses JSON, and also accepts the // comments and trailing commas that editors allow.
absl::StatusOr<Document> ParseJson(std::string_view text, const std::string& name);

// Parses YAML, resolving aliases and merge keys. It refuses a text that they would expand beyond a
// limit.
absl::StatusOr<Document> ParseYaml(const std::string& text, const std::string& name);

// Returns the error that both parsers give for nesting beyond Document::kMostDepth.
absl::Status TooDeep(const std::string& name, int line);

}  // namespace evenkeel::formats

#endif  // EVENKEEL_FORMATS_DOCUMENT_DOCUMENT_H_
