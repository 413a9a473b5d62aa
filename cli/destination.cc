#include "cli/destination.h"

#include <algorithm>
#include <filesystem>

#include "formats/text/file.h"
#include "solver/base/errors.h"

namespace evenkeel::cli {
namespace {

bool SameFile(const std::string& a, const std::string& b) {
  namespace fs = std::filesystem;
  std::error_code error;
  if (b.empty() || fs::is_other(a, error)) return false;
  if (fs::equivalent(a, b, error)) return true;
  const fs::path resolved = fs::weakly_canonical(fs::absolute(a, error), error);
  return !error && resolved == fs::weakly_canonical(fs::absolute(b, error), error);
}

}  // namespace

absl::Status CheckDestination(const char* flag, const std::string& path,
                              const std::vector<std::string>& others) {
  if (path.empty()) return absl::OkStatus();
  const bool taken =
      std::ranges::any_of(others, [&](const std::string& other) { return SameFile(path, other); });
  const absl::Status status =
      taken ? ErrorAt(path, 0, "this would replace the input or another output")
            : formats::CheckWritable(path);
  return status.ok() ? status : Within(flag, status);
}

std::vector<std::string> DataFilesOf(const v1::Scenario& scenario) {
  std::vector<std::string> files = {scenario.data()};
  for (const v1::Agent& agent : scenario.agents()) {
    if (!agent.data().empty()) files.push_back(agent.data());
  }
  return files;
}

}  // namespace evenkeel::cli
