#include "formats/matpower/workspace.h"

#include <algorithm>
#include <cmath>
#include <initializer_list>
#include <utility>

#include "formats/matpower/columns.h"
#include "formats/matpower/expression.h"
#include "formats/matpower/lexer.h"
#include "solver/base/status_macros.h"

namespace evenkeel::formats::matlab {
namespace {

bool IsAny(const Token& token, std::initializer_list<std::string_view> words) {
  return std::ranges::count(words, token.text) > 0;
}

bool Has(Tokens tokens, std::string_view text) {
  return std::ranges::any_of(tokens, [&](const Token& token) { return token.Is(text); });
}

class Interpreter {
 public:
  // Takes one statement. Returns false where the case's own function ends.
  bool Run(Tokens statement) {
    const Token& first = statement.front();
    line_ = first.line;
    if (first.Is("function"))
      return !std::exchange(started_, true) && Declare(statement.subspan(1));
    if (Branch(statement) || flow() == Flow::kSkipped) return true;
    if (first.Is("return") && flow() == Flow::kCertain) return false;
    if (first.Is("return")) blocks_.insert(blocks_.begin(), Flow::kUncertain);
    const std::vector<Tokens> sides = SplitAt(statement, "=");
    if (sides.size() > 1 && !sides[0].empty()) {
      Assign(sides[0], statement.subspan(sides[0].size() + 1));
    } else if (IsAny(first, {"eval", "evalc", "evalin", "assignin", "load", "run"})) {
      ChangeAllUnder("");
    }
    return true;
  }

  Workspace Take() && {
    // A script has no signature to name its struct.
    if (!declared_ && !workspace_.variables.contains("bus")) {
      workspace_.prefix = "mpc.";
      for (const auto& [name, variable] : workspace_.variables) {
        if (name.ends_with(".bus") && !workspace_.variables.contains("mpc.bus")) {
          workspace_.prefix = name.substr(0, name.size() - 3);
        }
      }
    }
    return std::move(workspace_);
  }

 private:
  // Whether the statements of a block are run. Among nested blocks, a later value of this enum
  // overrules an earlier one.
  enum class Flow { kCertain, kUncertain, kSkipped };

  Flow flow() const { return blocks_.empty() ? Flow::kCertain : blocks_.back(); }

  bool Declare(Tokens signature) {
    const std::vector<Tokens> sides = SplitAt(signature, "=");
    const std::vector<Tokens> outputs = Elements(Inside(sides[0], "[").value_or(sides[0]));
    declared_ = sides.size() == 2 && !outputs.empty();
    if (declared_ && outputs.size() == 1) workspace_.prefix = std::string(outputs[0][0].text) + ".";
    return true;
  }

  // Follows blocks. Some cases switch code off with a constant, as in `fixed = 0; if fixed`.
  bool Branch(Tokens statement) {
    const Token& first = statement.front();
    if (IsAny(first, {"end", "endif", "endfor", "endwhile", "endswitch", "end_try_catch"})) {
      if (!blocks_.empty()) blocks_.pop_back();
      return true;
    }
    if (IsAny(first, {"else", "elseif"}) && !blocks_.empty()) {
      blocks_.pop_back();
      blocks_.push_back(std::max(flow(), Flow::kUncertain));
    } else if (IsAny(first, {"if", "for", "parfor", "while", "switch", "try"})) {
      const bool never = first.Is("if") && Value(statement.subspan(1)) == 0;
      blocks_.push_back(std::max(flow(), never ? Flow::kSkipped : Flow::kUncertain));
    } else {
      return false;
    }
    // A loop's variable, or a statement that follows on the same line without a comma.
    const std::vector<Tokens> sides = SplitAt(statement.subspan(1), "=");
    if (sides.size() > 1 && flow() != Flow::kSkipped) ChangeAllNamed(sides[0]);
    return true;
  }

  void Assign(Tokens target, Tokens value) {
    if (target.size() == 1) return Replace(std::string(target[0].text), value);
    if (const std::optional<Tokens> indices = Inside(target.subspan(1), "(")) {
      // Assigning [] deletes, which moves the other columns.
      const bool deletes = value.size() == 2 && Inside(value, "[");
      const std::vector<int> columns = deletes ? std::vector<int>() : Columns(*indices);
      for (const int column : columns) Named(target[0].text).changes.push_back({line_, column});
      if (columns.empty()) ChangeAllNamed(target.first(1));
    } else if (!target[0].Is("[")) {
      ChangeAllNamed(target.first(1));
    } else if (value.empty() || !value[0].text.starts_with("idx_")) {
      ChangeAllNamed(target);
    }
  }

  void Replace(const std::string& name, Tokens value) {
    Variable variable;
    const auto copied = workspace_.variables.find(value.size() == 1 ? value[0].text : "");
    if (copied != workspace_.variables.end()) {
      variable = copied->second;
    } else if (const std::optional<Tokens> matrix = Inside(value, "[")) {
      variable.rows = Matrix(*matrix);
    } else if (const double number = Value(value); !std::isnan(number)) {
      variable.rows = std::make_shared<std::vector<Row>>(1, Row{line_, {number}});
    }
    if (variable.rows == nullptr || flow() != Flow::kCertain) variable.changes.push_back({line_});
    Named(name) = std::move(variable);
    ChangeAllUnder(name + ".");
  }

  std::shared_ptr<std::vector<Row>> Matrix(Tokens tokens) const {
    auto rows = std::make_shared<std::vector<Row>>();
    for (const Tokens line : SplitAt(tokens, ";")) {
      if (line.empty()) continue;
      Row& row = rows->emplace_back(Row{line.front().line});
      for (const Tokens element : Elements(line)) row.values.push_back(Value(element));
    }
    return rows;
  }

  // The columns that (rows, columns) selects. Empty if that cannot be told, or if rows are added.
  std::vector<int> Columns(Tokens indices) const {
    constexpr double kMostColumns = 1000;
    const std::vector<Tokens> parts = SplitAt(indices, ",");
    if (parts.size() != 2 || (Has(parts[0], "end") && Has(parts[0], "+"))) return {};
    const std::optional<Tokens> list = Inside(parts[1], "[");
    std::vector<int> columns;
    for (const Tokens element : list ? Elements(*list) : std::vector{parts[1]}) {
      const std::vector<Tokens> range = SplitAt(element, ":");
      const double first = Value(range.front());
      const double last = Value(range.back());
      // False for NaN too.
      const bool known =
          first >= 1 && first <= last && last + static_cast<double>(columns.size()) <= kMostColumns;
      if (!known) return {};
      for (int column = static_cast<int>(first); column <= last; ++column)
        columns.push_back(column);
    }
    return columns;
  }

  double Value(Tokens tokens) const {
    return Evaluate(tokens, [this](std::string_view name) -> double {
      const auto found = workspace_.variables.find(name);
      if (found == workspace_.variables.end()) return ColumnNumber(name);
      const auto& [rows, changes] = found->second;
      const bool scalar = changes.empty() && rows->size() == 1 && rows->front().values.size() == 1;
      return scalar ? rows->front().values.front() : NAN;
    });
  }

  Variable& Named(std::string_view name) { return workspace_.variables[std::string(name)]; }

  void ChangeAllNamed(Tokens tokens) {
    for (const Token& token : tokens) {
      if (token.kind != Token::Kind::kWord) continue;
      Named(token.text).changes.push_back({line_});
      ChangeAllUnder(std::string(token.text) + ".");
    }
  }

  void ChangeAllUnder(const std::string& prefix) {
    auto& variables = workspace_.variables;
    for (auto it = variables.lower_bound(prefix);
         it != variables.end() && it->first.starts_with(prefix); ++it) {
      std::vector<Variable::Change>& changes = it->second.changes;
      if (changes.empty() || changes.back().column) changes.push_back({line_});
    }
  }

  Workspace workspace_;
  std::vector<Flow> blocks_;
  int line_ = 0;
  bool started_ = false;
  bool declared_ = false;
};

}  // namespace

absl::StatusOr<Workspace> ReadWorkspace(std::string_view text, const std::string& name) {
  Lexer lexer(text, name);
  Interpreter interpreter;
  while (true) {
    EK_ASSIGN_OR_RETURN(const std::vector<Token> statement, lexer.Next());
    if (statement.empty() || !interpreter.Run(statement)) return std::move(interpreter).Take();
  }
}

}  // namespace evenkeel::formats::matlab
