// A YAML or JSON file as a tree of untyped text, with lines. What a scalar means is left to the
// field that it fills, so a name like 007 or `no` stays text.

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
    // An explicit null. YAML's spellings that could be a name keep their `text`.
    kNull,
    kScalar,
    kList,
    kMap,
  };
  struct Entry {
    const Node* key;
    const Node* value;
  };

  // The value of a map's key, or null.
  const Node* Find(std::string_view key) const;
  // The line of the deepest key on a dotted path that is there, or else this node's.
  int LineOf(std::string_view path) const;

  Kind kind = Kind::kBlank;
  int line = 0;
  std::string text;
  std::vector<const Node*> items;
  std::vector<Entry> entries;
};

struct Document {
  static constexpr int kMostDepth = 32;

  Document() = default;
  Document(Document&&) noexcept = default;
  Document& operator=(Document&&) = default;

  Node& Add(Node::Kind kind, int line) { return nodes.emplace_back(Node{kind, line}); }
  // The first node to be added.
  const Node& root() const { return nodes.front(); }

  // A deque keeps its nodes in place, so that they can point to each other.
  std::deque<Node> nodes;
};

// Errors call the text `name`. A name that ends in .json rules out YAML.
absl::StatusOr<Document> ParseDocument(const std::string& text, const std::string& name);

// Also takes the comments and trailing commas that editors allow.
absl::StatusOr<Document> ParseJson(std::string_view text, const std::string& name);

// Resolves aliases and merge keys, and refuses a text that they would blow up.
absl::StatusOr<Document> ParseYaml(const std::string& text, const std::string& name);

// For both parsers.
absl::Status TooDeep(const std::string& name, int line);

}  // namespace evenkeel::formats

#endif  // EVENKEEL_FORMATS_DOCUMENT_DOCUMENT_H_
