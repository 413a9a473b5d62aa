// Builds a Document from the events of yaml-cpp's parser.

#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/exceptions.h>
#include <yaml-cpp/mark.h>
#include <yaml-cpp/node/node.h>
#include <yaml-cpp/parser.h>

#include <algorithm>
#include <sstream>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"
#include "absl/strings/str_cat.h"
#include "formats/document/document.h"
#include "solver/base/errors.h"
#include "solver/base/unicode.h"

namespace evenkeel::formats {
namespace {

// How many values aliases may add to a file, which stops a small file from expanding without bound.
// Each 16 bytes of a scalar count as one more value.
constexpr int64_t kMostAliased = 5'000'000;

// It is thrown to stop the library's parser, which offers no other way, and is caught in ParseYaml.
struct Refusal {
  absl::Status status;
};

class TreeBuilder : public YAML::EventHandler {
 public:
  TreeBuilder(std::string_view text, const std::string& name) : text_(text), name_(name) {}

  Document Take() && {
    if (document_.nodes.empty()) document_.Add(Node::Kind::kBlank, 1);
    return std::move(document_);
  }

  void OnDocumentStart(const YAML::Mark& mark) override {
    // At a stray comma, the library would start empty documents for ever.
    if (mark.pos == document_start_) Refuse(mark.line + 1, "not valid YAML: a stray character");
    document_start_ = mark.pos;
  }
  void OnDocumentEnd() override {}

  void OnNull(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    if (open_.empty()) return;  // An empty document, as after a last "---".
    Node& node = Start(Node::Kind::kBlank, mark);
    // The library does not say how the null was spelt, so the source text is consulted.
    const std::string_view here = text_.substr(std::min<size_t>(mark.pos, text_.size()), 4);
    if (here == "null" || here == "Null" || here == "NULL") node.text = here;
    if (!node.text.empty() || here.starts_with('~')) node.kind = Node::Kind::kNull;
    Attach({.node = &node, .anchor = anchor});
  }

  void OnScalar(const YAML::Mark& mark, const std::string& tag, YAML::anchor_t anchor,
                const std::string& value) override {
    CheckTag(mark, tag);
    Node& node = Start(Node::Kind::kScalar, mark);
    node.text = value;
    Attach({.node = &node, .anchor = anchor, .size = 1 + std::ssize(value) / 16});
  }

  void OnAlias(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    const auto found = anchors_.find(anchor);
    if (found == anchors_.end()) Refuse(mark.line + 1, "an alias stands inside its own anchor");
    const Subtree aliased = found->second;
    aliased_ += aliased.size;
    if (aliased_ > kMostAliased) {
      Refuse(mark.line + 1, absl::StrCat("aliases expand to more than ", kMostAliased, " values"));
    }
    if (open_.size() + aliased.depth > Document::kMostDepth) {
      throw Refusal{TooDeep(name_, mark.line + 1)};
    }
    Attach(aliased);
  }

  void OnSequenceStart(const YAML::Mark& mark, const std::string& tag, YAML::anchor_t anchor,
                       YAML::EmitterStyle::value /*style*/) override {
    Open(Node::Kind::kList, mark, tag, anchor);
  }
  void OnMapStart(const YAML::Mark& mark, const std::string& tag, YAML::anchor_t anchor,
                  YAML::EmitterStyle::value /*style*/) override {
    Open(Node::Kind::kMap, mark, tag, anchor);
  }
  void OnSequenceEnd() override { Close(); }
  void OnMapEnd() override { Close(); }

 private:
  struct Subtree {
    Node* node;
    YAML::anchor_t anchor;
    // The size and the depth count its aliases as expanded.
    int64_t size = 1;
    int depth = 0;
    // In a map that is still open, the key that waits for its value.
    const Node* key = nullptr;
  };

  [[noreturn]] void Refuse(int line, const std::string& message) const {
    throw Refusal{ErrorAt(name_, line, message)};
  }

  // "?" and "!" are the library's marks for a plain and a quoted value.
  void CheckTag(const YAML::Mark& mark, const std::string& tag) const {
    if (tag.size() > 1 && !tag.starts_with("tag:yaml.org,2002:")) {
      Refuse(mark.line + 1, "the tag " + Quoted(tag) + " has no meaning here");
    }
  }

  Node& Start(Node::Kind kind, const YAML::Mark& mark) {
    if (open_.empty() && !document_.nodes.empty()) {
      Refuse(mark.line + 1, "a second YAML document starts here; a file holds one");
    }
    if (open_.size() > Document::kMostDepth) throw Refusal{TooDeep(name_, mark.line + 1)};
    return document_.Add(kind, mark.line + 1);
  }

  void Open(Node::Kind kind, const YAML::Mark& mark, const std::string& tag,
            YAML::anchor_t anchor) {
    CheckTag(mark, tag);
    open_.push_back({.node = &Start(kind, mark), .anchor = anchor});
  }

  void Close() {
    const Subtree done = open_.back();
    open_.pop_back();
    Merge(*done.node);
    Attach(done);
  }

  void Attach(const Subtree& child) {
    if (child.anchor != YAML::NullAnchor) anchors_.insert_or_assign(child.anchor, child);
    if (open_.empty()) return;
    Subtree& parent = open_.back();
    parent.size += child.size;
    parent.depth = std::max(parent.depth, child.depth + 1);
    if (parent.node->kind == Node::Kind::kList) {
      parent.node->items.push_back(child.node);
    } else if (parent.key == nullptr) {
      parent.key = child.node;
    } else {
      parent.node->entries.push_back({std::exchange(parent.key, nullptr), child.node});
    }
  }

  // Resolves the merge key "<<". A map's own keys win over merged ones, and earlier sources over
  // later ones.
  void Merge(Node& map) const {
    const auto merge = std::ranges::find_if(
        map.entries, [](const Node::Entry& entry) { return entry.key->text == "<<"; });
    if (merge == map.entries.end()) return;
    const auto [key, value] = *merge;
    map.entries.erase(merge);
    absl::flat_hash_set<std::string_view> taken;
    for (const Node::Entry& entry : map.entries) taken.insert(entry.key->text);
    if (taken.contains("<<")) Refuse(key->line, "<< is given twice; write <<: [*a, *b]");
    for (const Node* source :
         value->kind == Node::Kind::kList ? value->items : std::vector{value}) {
      if (source->kind != Node::Kind::kMap) Refuse(key->line, "<< takes a map or a list of maps");
      for (const Node::Entry& entry : source->entries) {
        if (!taken.contains(entry.key->text)) map.entries.push_back(entry);
      }
      for (const Node::Entry& entry : source->entries) taken.insert(entry.key->text);
    }
  }

  std::string_view text_;
  const std::string& name_;
  Document document_;
  std::vector<Subtree> open_;
  absl::flat_hash_map<YAML::anchor_t, Subtree> anchors_;
  int64_t aliased_ = 0;
  int document_start_ = -1;
};

// Returns a hint about characters that break YAML but cannot be seen in an editor.
const char* InvisibleCause(const std::string& text) {
  const auto has = [&](const char* part) { return text.find(part) != std::string::npos; };
  if (has("\n\t") || has(" \t")) return " (YAML is indented with spaces, not tabs)";
  if (has("\u00A0")) return " (the file holds a no-break space, which YAML takes for a letter)";
  return "";
}

}  // namespace

absl::StatusOr<Document> ParseYaml(const std::string& text, const std::string& name) {
  TreeBuilder builder(text, name);
  try {
    std::istringstream stream(text);
    YAML::Parser parser(stream);
    while (parser.HandleNextDocument(builder)) {
    }
  } catch (const Refusal& refusal) {
    return refusal.status;
  } catch (const YAML::Exception& error) {
    return ErrorAt(name, error.mark.line + 1,
                   absl::StrCat("not valid YAML: ", Printable(error.msg), InvisibleCause(text)));
  }
  return std::move(builder).Take();
}

}  // namespace evenkeel::formats
