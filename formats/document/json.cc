// A recursive-descent parser for JSON. Protocol Buffers' own parser will not do, since it reports
// no line numbers and knows none of the short forms (formats/document/short_form.h).

#include <algorithm>
#include <charconv>
#include <optional>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "formats/document/document.h"
#include "solver/base/errors.h"
#include "solver/base/status_macros.h"
#include "solver/base/unicode.h"

namespace evenkeel::formats {
namespace {

class JsonParser {
 public:
  JsonParser(std::string_view text, const std::string& name) : rest_(text), name_(name) {}

  absl::StatusOr<Document> Parse() && {
    EK_RETURN_IF_ERROR(Value(0).status());
    SkipSpace();
    if (!rest_.empty()) return Expected("the end of the file");
    return std::move(document_);
  }

 private:
  absl::StatusOr<const Node*> Value(int depth) {
    SkipSpace();
    if (depth > Document::kMostDepth) return TooDeep(name_, line_);
    Node& node = document_.Add(Node::Kind::kScalar, line_);
    if (Take("{")) {
      node.kind = Node::Kind::kMap;
      EK_RETURN_IF_ERROR(Members(node, "}", depth));
    } else if (Take("[")) {
      node.kind = Node::Kind::kList;
      EK_RETURN_IF_ERROR(Members(node, "]", depth));
    } else {
      EK_RETURN_IF_ERROR(Take("\"") ? String(node.text) : Word(node));
    }
    return &node;
  }

  absl::Status Members(Node& node, const char* closer, int depth) {
    for (SkipSpace(); !Take(closer); SkipSpace()) {
      if (node.kind == Node::Kind::kMap) {
        EK_ASSIGN_OR_RETURN(const Node* key, Key());
        EK_ASSIGN_OR_RETURN(const Node* value, Value(depth + 1));
        node.entries.push_back({key, value});
      } else {
        EK_ASSIGN_OR_RETURN(node.items.emplace_back(), Value(depth + 1));
      }
      SkipSpace();
      if (!Take(",") && !rest_.starts_with(closer)) {
        return Expected(absl::StrCat("a comma or ", closer));
      }
    }
    return absl::OkStatus();
  }

  absl::StatusOr<const Node*> Key() {
    if (!Take("\"")) return Expected("a field name in double quotes");
    Node& key = document_.Add(Node::Kind::kScalar, line_);
    EK_RETURN_IF_ERROR(String(key.text));
    SkipSpace();
    if (!Take(":")) return Expected("a colon");
    return &key;
  }

  // Any bare word is accepted here, so that the later error about a NaN or a typo can name its
  // field.
  absl::Status Word(Node& node) {
    const auto* const end = std::ranges::find_if_not(
        rest_, [](char c) { return absl::ascii_isalnum(c) || c == '.' || c == '-' || c == '+'; });
    const std::string_view word(rest_.begin(), end);
    if (word.empty()) return Expected("a value");
    rest_.remove_prefix(word.size());
    if (word == "null") {
      node.kind = Node::Kind::kNull;
    } else {
      node.text = word;
    }
    return absl::OkStatus();
  }

  absl::Status String(std::string& text) {
    while (!Take("\"")) {
      if (rest_.empty() || rest_.front() == '\n') return Expected("a closing quote");
      if (Take("\\")) {
        const std::optional<char32_t> character = Escape();
        if (!character) return ErrorAt(name_, line_, "not valid JSON: a broken \\ escape");
        AppendCharacter(*character, text);
      } else {
        text += rest_.front();
        rest_.remove_prefix(1);
      }
    }
    return absl::OkStatus();
  }

  std::optional<char32_t> Escape() {
    constexpr std::string_view kLetters = "\"\\/bfnrt";
    constexpr std::string_view kMeanings = "\"\\/\b\f\n\r\t";
    for (size_t i = 0; i < kLetters.size(); ++i) {
      if (Take(kLetters.substr(i, 1))) return kMeanings[i];
    }
    const std::optional<char32_t> first = Unit("u");
    if (!first || IsCharacter(*first)) return first;
    return JoinSurrogates(*first, Unit("\\u").value_or(0));
  }

  std::optional<char32_t> Unit(std::string_view prefix) {
    uint16_t unit = 0;
    if (!Take(prefix) || rest_.size() < 4 ||
        std::from_chars(&rest_[0], &rest_[3] + 1, unit, 16).ptr != &rest_[3] + 1) {
      return std::nullopt;
    }
    rest_.remove_prefix(4);
    return unit;
  }

  void SkipSpace() {
    while (true) {
      if (Take("\n")) {
        ++line_;
      } else if (Take("//")) {
        rest_.remove_prefix(std::min(rest_.find('\n'), rest_.size()));
      } else if (!Take(" ") && !Take("\t") && !Take("\u00A0")) {
        return;
      }
    }
  }

  bool Take(std::string_view prefix) {
    if (!rest_.starts_with(prefix)) return false;
    rest_.remove_prefix(prefix.size());
    return true;
  }

  absl::Status Expected(const std::string& what) const {
    const std::string_view found = rest_.substr(0, rest_.find('\n'));
    return ErrorAt(name_, line_,
                   absl::StrCat("not valid JSON: expected ", what, ", found ",
                                rest_.empty()   ? "the end of the file"
                                : found.empty() ? "the end of the line"
                                                : Quoted(found)));
  }

  std::string_view rest_;
  const std::string& name_;
  int line_ = 1;
  Document document_;
};

}  // namespace

absl::StatusOr<Document> ParseJson(std::string_view text, const std::string& name) {
  return JsonParser(text, name).Parse();
}

}  // namespace evenkeel::formats
