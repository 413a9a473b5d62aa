#include "coordinator/dashboard/page.h"

#include "absl/strings/str_replace.h"
#include "embedded/dashboard.h"
#include "formats/message_text.h"

namespace evenkeel::dashboard {
namespace {

// Fills in the page's placeholders. Inserted text is not searched again, so an agent's name cannot
// act as a placeholder. Each "<" in the data is escaped, so a name cannot end the script element
// either.
std::string PageWith(const std::string& json) {
  return absl::StrReplaceAll(std::string(embedded::kPage),
                             {{"/* style */", std::string(embedded::kStyle)},
                              {"/* library */", std::string(embedded::kChartLibrary)},
                              {"/* scripts */", std::string(embedded::kScripts)},
                              {"/* data */", absl::StrReplaceAll(json, {{"<", "\\u003c"}})}});
}

}  // namespace

std::string LivePage() { return PageWith("null"); }

std::string ReportPage(const v1::Overview& overview) { return PageWith(formats::ToJson(overview)); }

}  // namespace evenkeel::dashboard
