#include "formats/document/document.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "formats/text/file.h"
#include "solver/base/errors.h"
#include "solver/base/unicode.h"

namespace evenkeel::formats {
namespace {

const Node::Entry* FindEntry(const Node& map, std::string_view key) {
  const auto entry = std::ranges::find_if(
      map.entries, [&](const Node::Entry& other) { return other.key->text == key; });
  return entry == map.entries.end() ? nullptr : &*entry;
}

}  // namespace

const Node* Node::Find(std::string_view key) const {
  const Entry* entry = FindEntry(*this, key);
  return entry == nullptr ? nullptr : entry->value;
}

int Node::LineOf(std::string_view path) const {
  int deepest = line;
  for (const Node* node = this; !path.empty();) {
    const std::string_view key = path.substr(0, path.find('.'));
    const Entry* entry = FindEntry(*node, key);
    if (entry == nullptr) break;
    deepest = entry->key->line;
    node = entry->value;
    path.remove_prefix(std::min(key.size() + 1, path.size()));
  }
  return deepest;
}

absl::StatusOr<Document> ParseDocument(const std::string& text, const std::string& name) {
  if (Extension(name) == ".json") return ParseJson(text, name);
  // YAML nearly includes JSON, but JSON is tried first: the YAML library is far slower, and
  // misreads surrogate pairs.
  if (Trim(text).starts_with('{')) {
    if (absl::StatusOr<Document> json = ParseJson(text, name); json.ok()) return json;
  }
  return ParseYaml(text, name);
}

absl::Status TooDeep(const std::string& name, int line) {
  return ErrorAt(name, line,
                 absl::StrCat("the nesting is deeper than ", Document::kMostDepth, " levels"));
}

}  // namespace evenkeel::formats
