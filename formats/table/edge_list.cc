#include "formats/table/edge_list.h"

#include <algorithm>
#include <optional>

#include "absl/container/flat_hash_set.h"
#include "absl/strings/str_cat.h"
#include "core/status_macros.h"
#include "formats/model.h"
#include "formats/table/rows.h"
#include "formats/text/errors.h"
#include "formats/text/file.h"
#include "formats/text/unicode.h"
#include "formats/topology/graphml.h"

namespace evenkeel {
namespace {

using Names = absl::flat_hash_set<std::string_view>;

struct Split {
  std::vector<std::string> cells;
  // How many of them are agents.
  size_t known = 0;

  // Further cells, such as a weight, are allowed unless one is a third agent.
  bool IsEdge(const Names& names) const {
    return known == 2 && names.contains(cells[0]) && names.contains(cells[1]);
  }
};

// A name may hold any delimiter, so the right one is the one that gives the most agents.
Split SplitLine(std::string_view line, const Names& names) {
  Split best;
  for (const char delimiter : {'\t', ',', ';', '|', ' '}) {
    RowReader row(line, delimiter);
    if (!row.Next()) continue;
    Split split;
    for (const std::string_view cell : row.cells()) {
      const bool known = names.contains(cell);
      if (!known && cell.starts_with('#')) break;
      // NetworkX ends each line with the edge's attributes.
      if (known || (!cell.empty() && cell != "{}")) split.cells.emplace_back(cell);
      if (known) ++split.known;
    }
    if (best.cells.empty() || split.known > best.known) best = std::move(split);
    if (best.known == 2 && best.cells.size() == 2) break;
  }
  return best;
}

// Two names with spaces in them, a space between them and no quotes, as NetworkX writes an edge.
// None unless just one reading fits.
std::optional<Split> SplitSpacedNames(std::string_view line, const Names& names) {
  const auto end_of_word = [line](size_t from) {
    return std::min(line.find(' ', from + 1), line.size());
  };
  std::optional<Split> found;
  for (size_t gap = end_of_word(0); gap < std::min(line.size(), kMostNameBytes + 1);
       gap = end_of_word(gap)) {
    if (!names.contains(line.substr(0, gap))) continue;
    for (size_t end = gap; end < std::min(line.size(), gap + kMostNameBytes);) {
      end = end_of_word(end);
      const std::string_view second = Trim(line.substr(gap, end - gap));
      const std::string_view rest = Trim(line.substr(end));
      if (!names.contains(second) || line[end - 1] == ' ') continue;
      if (!rest.empty() && rest.front() != '{' && rest.front() != '#' &&
          rest.find_first_not_of("0123456789.eE+-") != std::string_view::npos) {
        continue;
      }
      if (found) return std::nullopt;
      found = {{std::string(line.substr(0, gap)), std::string(second)}, 2};
      if (!rest.empty() && rest != "{}" && rest.front() != '#') found->cells.emplace_back(rest);
    }
  }
  return found;
}

std::string Complaint(const Split& split, std::string_view line,
                      std::span<const std::string> names) {
  if (split.cells.size() != 2) return "expected the names of two agents, found " + Quoted(line);
  const bool first_known = std::ranges::count(names, split.cells[0]) > 0;
  return UnknownWord("agent", split.cells[first_known ? 1 : 0], names);
}

}  // namespace

absl::StatusOr<v1::Topology> ReadEdgeList(const std::string& path,
                                          std::span<const std::string> names,
                                          std::vector<std::string>& notes) {
  EK_ASSIGN_OR_RETURN(const std::string text, ReadText(path, &notes));
  if (IsGraphMl(text, path)) {
    EK_ASSIGN_OR_RETURN(const NetworkMap map, ParseGraphMl(text, path));
    return PlaceAgents(map, names, path, notes);
  }
  const Names known(names.begin(), names.end());
  v1::Topology topology;
  int heading = 0;
  bool more_cells = false;
  std::string_view rest = text;
  for (int number = 1; !rest.empty(); ++number) {
    const std::string_view line = Trim(TakeLine(rest));
    Split split = SplitLine(line, known);
    // "York" may be an agent beside "York Road", so a split with cells left over has a rival.
    if (!split.IsEdge(known) || split.cells.size() > 2) {
      split = SplitSpacedNames(line, known).value_or(std::move(split));
    }
    if (split.IsEdge(known)) {
      more_cells = more_cells || split.cells.size() > 2;
      v1::Edge& edge = *topology.add_edges();
      edge.set_a(split.cells[0]);
      edge.set_b(split.cells[1]);
    } else if (line.starts_with('#') ||
               line.find_first_not_of("\t,;| \"") == std::string_view::npos) {
      continue;
    } else if (split.known == 0 && topology.edges().empty()) {
      heading = number;
    } else {
      return ErrorAt(path, number, Complaint(split, line, names));
    }
  }
  if (topology.edges().empty()) {
    return ErrorAt(path, 0,
                   "no line names two agents, as in: " + names.front() + " " + names.back());
  }
  if (more_cells)
    notes.push_back(path + " has more than two columns, and only those two are read.");
  if (heading > 0) {
    notes.push_back(absl::StrCat(path, " names no agent up to line ", heading,
                                 ", so that was read as a heading."));
  }
  return topology;
}

}  // namespace evenkeel
