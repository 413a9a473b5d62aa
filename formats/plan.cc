#include "formats/plan.h"

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "formats/document/json_text.h"
#include "formats/message_text.h"
#include "solver/base/number.h"
#include "solver/base/status_macros.h"
#include "solver/base/unicode.h"

namespace evenkeel::formats {
namespace {

// Gives the sink `head`, what `append` makes of each row, and `tail`, in blocks.
template <typename Append>
absl::Status WriteRows(const Plan& plan, std::string head, std::string_view tail, const Sink& sink,
                       const Append& append) {
  constexpr size_t kBlockBytes = 1 << 16;
  std::string text = std::move(head);
  for (size_t i = 0; i < plan.size; ++i) {
    append(i, plan.row(i), text);
    if (text.size() < kBlockBytes) continue;
    EK_RETURN_IF_ERROR(sink(text));
    text.clear();
  }
  return sink(text += tail);
}

}  // namespace

std::string CsvCell(std::string_view name) {
  const bool formula = Trim(name).find_first_of("=+-@") == 0;
  if (!formula && name.find_first_of("\",;\t\r\n") == std::string_view::npos) {
    return std::string(name);
  }
  std::string cell = formula ? "\"'" : "\"";
  for (const char byte : name) cell.append(byte == '"' ? 2 : 1, byte);
  return cell + '"';
}

Plan Plan::Of(const v1::Result& result) {
  return {.size = static_cast<size_t>(result.agents_size()), .row = [&result](size_t i) {
            const v1::AgentPlan& agent = result.agents(static_cast<int>(i));
            return Row{agent.name(), {agent.x().data(), static_cast<size_t>(agent.x_size())}};
          }};
}

Plan Plan::Without(std::span<const size_t> hidden) const {
  if (hidden.empty()) return *this;
  std::vector<size_t> shown;
  for (size_t i = 0; i < size; ++i) {
    if (!std::ranges::binary_search(hidden, i)) shown.push_back(i);
  }
  return {.size = size - hidden.size(),
          .row = [all = row, shown = std::move(shown)](size_t i) { return all(shown[i]); }};
}

absl::Status WriteResultJson(const v1::Result& summary, const Plan& plan, const Sink& sink) {
  std::string head = ToJson(summary);
  head.pop_back();
  absl::StrAppend(&head, head == "{" ? "" : ", ", "\"agents\": [");
  return WriteRows(plan, head, "]}\n", sink, [](size_t i, Plan::Row row, std::string& text) {
    text += i > 0 ? ", {\"name\": " : "{\"name\": ";
    AppendJsonString(row.name, text);
    text += ", \"x\": [";
    for (size_t period = 0; period < row.x.size(); ++period) {
      if (period > 0) text += ", ";
      AppendJsonNumber(row.x[period], text);
    }
    text += "]}";
  });
}

absl::Status WritePlanCsv(const Plan& plan, const Sink& sink) {
  return WriteRows(
      plan, "agent,period,x\n", "", sink, [](size_t, Plan::Row row, std::string& text) {
        const std::string name = CsvCell(row.name);
        if (row.x.empty()) absl::StrAppend(&text, name, ",,\n");
        for (size_t period = 0; period < row.x.size(); ++period) {
          absl::StrAppend(&text, name, ",", period, ",", NumberText(row.x[period]), "\n");
        }
      });
}

}  // namespace evenkeel::formats
