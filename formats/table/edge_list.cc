#include "formats/table/edge_list.h"

#include <algorithm>
#include <optional>

#include "absl/container/flat_hash_set.h"
#include "absl/strings/str_cat.h"
#include "formats/table/rows.h"
#include "formats/text/file.h"
#include "formats/topology/graphml.h"
#include "solver/base/errors.h"
#include "solver/base/status_macros.h"
#include "solver/base/unicode.h"
#include "solver/devices/model.h"

namespace evenkeel::formats {
namespace {

using Names = absl::flat_hash_set<std::string_view>;

using Places = std::vector<size_t>;

struct Split {
  std::vector<std::string> cells;
  // Which of them are agents. An edge has two, and may have further cells, such as a weight.
  Places known;
  char delimiter = ' ';
};

// A name may hold any delimiter, so the right one is the one that gives the most agents.
Split SplitLine(std::string_view line, const Names& names) {
  Split best;
  for (const char delimiter : {'\t', ',', ';', '|', ' '}) {
    RowReader row(line, delimiter);
    if (!row.Next()) continue;
    Split split = {.delimiter = delimiter};
    for (const std::string_view cell : row.cells()) {
      const bool known = names.contains(cell);
      if (!known && cell.starts_with('#')) break;
      if (known) split.known.push_back(split.cells.size());
      // NetworkX ends each line with the edge's attributes.
      if (known || (!cell.empty() && cell != "{}")) split.cells.emplace_back(cell);
    }
    if (best.cells.empty() || split.known.size() > best.known.size()) best = std::move(split);
    if (best.known.size() == 2 && best.cells.size() == 2) break;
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
  for (size_t gap = end_of_word(0); gap < std::min(line.size(), devices::kMostNameBytes + 1);
       gap = end_of_word(gap)) {
    if (!names.contains(line.substr(0, gap))) continue;
    for (size_t end = gap; end < std::min(line.size(), gap + devices::kMostNameBytes);) {
      end = end_of_word(end);
      const std::string_view second = Trim(line.substr(gap, end - gap));
      const std::string_view rest = Trim(line.substr(end));
      if (!names.contains(second) || line[end - 1] == ' ') continue;
      if (!rest.empty() && rest.front() != '{' && rest.front() != '#' &&
          rest.find_first_not_of("0123456789.eE+-") != std::string_view::npos) {
        continue;
      }
      if (found) return std::nullopt;
      found = {{std::string(line.substr(0, gap)), std::string(second)}, {0, 1}};
      if (!rest.empty() && rest != "{}" && rest.front() != '#') found->cells.emplace_back(rest);
    }
  }
  return found;
}

// `ends` are the columns in which the edges so far had their agents.
std::string Complaint(const Split& split, const Places& ends, std::string_view line,
                      std::span<const std::string> names) {
  const bool clear = split.cells.size() == 2 || split.delimiter != ' ';
  for (const size_t end : ends) {
    if (clear && ends.back() < split.cells.size() && std::ranges::count(split.known, end) == 0) {
      return UnknownWord("agent", split.cells[end], names);
    }
  }
  return "expected the names of two agents, found " + Quoted(line);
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
  Places ends = {0, 1};
  int heading = 0;
  bool more_cells = false;
  std::string_view rest = text;
  for (int number = 1; !rest.empty(); ++number) {
    const std::string_view line = Trim(TakeLine(rest));
    Split split = SplitLine(line, known);
    // "York" may be an agent beside "York Road", so a split with cells left over has a rival.
    if (split.known.size() != 2 || split.cells.size() > 2) {
      split = SplitSpacedNames(line, known).value_or(std::move(split));
    }
    if (split.known.size() == 2 && topology.edges().empty()) ends = split.known;
    if (split.known == ends) {
      more_cells = more_cells || split.cells.size() > 2;
      v1::Edge& edge = *topology.add_edges();
      edge.set_a(split.cells[ends[0]]);
      edge.set_b(split.cells[ends[1]]);
    } else if (line.starts_with('#') ||
               line.find_first_not_of("\t,;| \"") == std::string_view::npos) {
      continue;
    } else if (split.known.empty() && topology.edges().empty()) {
      heading = number;
    } else {
      return ErrorAt(path, number, Complaint(split, ends, line, names));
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

}  // namespace evenkeel::formats
