#include "formats/topology/graphml.h"

#include <algorithm>
#include <cstddef>
#include <pugixml.hpp>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "formats/text/file.h"
#include "solver/base/errors.h"
#include "solver/base/status_macros.h"
#include "solver/base/unicode.h"

namespace evenkeel::formats {
namespace {

// Returns the element's name without the prefix of its namespace.
std::string_view TagOf(pugi::xml_node element) {
  const std::string_view name = element.name();
  return name.substr(name.rfind(':') + 1);
}

std::string TextOf(pugi::xml_node element) { return std::string(Trim(element.text().get())); }

class GraphMlReader {
 public:
  GraphMlReader(std::string_view text, const std::string& path) : text_(text), path_(path) {}

  absl::StatusOr<NetworkMap> Read() && {
    const pugi::xml_parse_result parsed =
        document_.load_buffer(text_.data(), text_.size(),
                              pugi::parse_default | pugi::parse_trim_pcdata, pugi::encoding_utf8);
    if (!parsed) return Error(parsed.offset, absl::StrCat("broken XML: ", parsed.description()));
    const pugi::xml_node root = document_.document_element();
    if (TagOf(root) != "graphml") {
      return Error(root.offset_debug(), "expected GraphML, found " + Quoted(root.name()));
    }
    FindLabelKeys(root);
    // Edges are added last, since one may come before its nodes.
    std::vector<pugi::xml_node> edges;
    std::vector<pugi::xml_node> holders = {root};
    for (size_t next = 0; next < holders.size(); ++next) {
      for (const pugi::xml_node element : holders[next].children()) {
        const std::string_view tag = TagOf(element);
        if (tag == "graph" || tag == "node") holders.push_back(element);
        if (tag == "edge" || tag == "hyperedge") edges.push_back(element);
        if (tag == "node") EK_RETURN_IF_ERROR(AddNode(element));
      }
    }
    if (map_.nodes.empty()) return ErrorAt(path_, 0, "has no nodes");
    for (const pugi::xml_node edge : edges) EK_RETURN_IF_ERROR(AddEdge(edge));
    return std::move(map_);
  }

 private:
  void FindLabelKeys(pugi::xml_node root) {
    for (const char* title : {"label", "name"}) {
      for (const pugi::xml_node key : root.children()) {
        const std::string_view domain = key.attribute("for").as_string("all");
        if (TagOf(key) == "key" && (domain == "node" || domain == "all") &&
            absl::EqualsIgnoreCase(key.attribute("attr.name").value(), title)) {
          label_keys_.emplace_back(key.attribute("id").value());
        }
      }
    }
  }

  std::string LabelOf(pugi::xml_node node) const {
    for (const std::string_view key : label_keys_) {
      for (const pugi::xml_node data : node.children()) {
        if (data.attribute("key").value() == key && !TextOf(data).empty()) return TextOf(data);
      }
    }
    // yEd keeps the label inside the node's drawing.
    for (const pugi::xml_node data : node.children()) {
      if (TagOf(data) != "data") continue;
      const pugi::xml_node label =
          data.find_node([](pugi::xml_node part) { return TagOf(part) == "NodeLabel"; });
      if (!label.empty()) return TextOf(label);
    }
    return "";
  }

  absl::Status AddNode(pugi::xml_node node) {
    const std::string_view id = node.attribute("id").value();
    if (id.empty()) return Error(node.offset_debug(), "node: needs an id");
    if (!numbers_.emplace(id, static_cast<int>(numbers_.size())).second) {
      return Error(node.offset_debug(), "node: the id " + Quoted(id) + " is already used");
    }
    map_.nodes.push_back({std::string(id), LabelOf(node)});
    return absl::OkStatus();
  }

  absl::Status AddEdge(pugi::xml_node edge) {
    if (TagOf(edge) == "hyperedge") {
      return Error(edge.offset_debug(),
                   absl::StrCat("hyperedge: is ", kNotSupported, "; put a node in its place"));
    }
    EK_ASSIGN_OR_RETURN(const int source, End(edge, "source"));
    EK_ASSIGN_OR_RETURN(const int target, End(edge, "target"));
    map_.edges.emplace_back(source, target);
    return absl::OkStatus();
  }

  absl::StatusOr<int> End(pugi::xml_node edge, const char* end) const {
    const std::string_view id = edge.attribute(end).value();
    if (const auto found = numbers_.find(id); found != numbers_.end()) return found->second;
    return Error(edge.offset_debug(),
                 absl::StrCat("edge: its ", end, " is ", Quoted(id), ", but no node has that id"));
  }

  absl::Status Error(std::ptrdiff_t offset, const std::string& message) const {
    const std::string_view before = text_.substr(0, std::max<std::ptrdiff_t>(offset, 0));
    return ErrorAt(path_, 1 + static_cast<int>(std::ranges::count(before, '\n')), message);
  }

  std::string_view text_;
  const std::string& path_;
  // The string views below point into it.
  pugi::xml_document document_;
  // The ids of the keys that may hold a node's label, the preferred one first.
  std::vector<std::string_view> label_keys_;
  // The index of each node, by its id.
  absl::flat_hash_map<std::string_view, int> numbers_;
  NetworkMap map_;
};

}  // namespace

bool IsGraphMl(std::string_view text, const std::string& path) {
  text.remove_prefix(std::min(text.size(), text.find_first_not_of(" \t\n")));
  return Extension(path) == ".graphml" || text.starts_with("<?xml") ||
         (text.starts_with('<') && text.find("graphml") != std::string_view::npos);
}

absl::StatusOr<NetworkMap> ParseGraphMl(std::string_view text, const std::string& path) {
  return GraphMlReader(text, path).Read();
}

}  // namespace evenkeel::formats
