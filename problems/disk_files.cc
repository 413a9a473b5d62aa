#include "problems/disk_files.h"

#include <filesystem>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "formats/data/data_file.h"
#include "formats/data/join.h"
#include "formats/series/series_files.h"
#include "formats/table/edge_list.h"
#include "problems/settings.h"

namespace evenkeel::problems {
namespace {

class DocumentNode final : public SourceNode {
 public:
  explicit DocumentNode(const formats::Node& node) : node_(node) {}

  int line() const override { return node_.line; }
  int LineOf(std::string_view path) const override { return node_.LineOf(path); }
  bool IsEmptyList() const override {
    return node_.kind == formats::Node::Kind::kList && node_.items.empty();
  }
  std::unique_ptr<SourceNode> Find(std::string_view key) const override {
    const formats::Node* value = node_.Find(key);
    return value != nullptr ? SourceOf(*value) : nullptr;
  }
  std::unique_ptr<SourceNode> Item(std::string_view list, int index) const override {
    const formats::Node* value = node_.Find(list);
    if (value == nullptr || index >= value->items.size()) return nullptr;
    return SourceOf(*value->items[index]);
  }

 private:
  const formats::Node& node_;
};

class DiskSeriesReader final : public SeriesReader {
 public:
  DiskSeriesReader(const scenario::Horizon& horizon, std::vector<std::string>& notes)
      : files_(horizon, notes) {}

  absl::Status Resolve(google::protobuf::Message& message, const std::string& folder) override {
    return files_.Resolve(message, folder);
  }

 private:
  formats::SeriesFiles files_;
};

// What a complete scenario says of its data files.
formats::DataOptions MakeDataOptions(const v1::Scenario& scenario) {
  formats::DataOptions options = {.threads = ThreadsOf(scenario)};
  options.schema.set_loss(scenario.loss());
  options.schema.set_label(scenario.label());
  *options.schema.mutable_classes() = scenario.classes();
  if (scenario.has_first_index()) options.schema.set_first_index(scenario.first_index());
  if (scenario.has_feature_count()) options.feature_count = scenario.feature_count();
  return options;
}

class LocalFiles final : public Files {
 public:
  std::string FolderOf(const std::string& file) const override {
    return std::filesystem::path(file).parent_path().string();
  }

  std::string Beside(const std::string& file, const std::string& path) const override {
    return (std::filesystem::path(file).parent_path() / path).string();
  }

  std::string Absolute(const std::string& path) const override {
    return std::filesystem::absolute(path).lexically_normal().string();
  }

  absl::StatusOr<v1::Topology> ReadEdges(const std::string& path,
                                         std::span<const std::string> names,
                                         std::vector<std::string>& notes) const override {
    return formats::ReadEdgeList(path, names, notes);
  }

  std::unique_ptr<SeriesReader> OpenSeries(const scenario::Horizon& horizon,
                                           std::vector<std::string>& notes) const override {
    return std::make_unique<DiskSeriesReader>(horizon, notes);
  }

  absl::StatusOr<scenario::FitData> ReadFitData(const v1::Scenario& fit,
                                                std::vector<int>& row_counts) const override {
    const formats::DataOptions options = MakeDataOptions(fit);
    if (!fit.data().empty()) return formats::ReadDataFile(fit.data(), options);
    std::vector<std::string> paths;
    for (const v1::Agent& agent : fit.agents()) paths.push_back(agent.data());
    return fit.split() == v1::SPLIT_ROWS ? formats::JoinRows(paths, options, row_counts)
                                         : formats::JoinColumns(paths, options);
  }

  absl::StatusOr<scenario::FitData> ReadOwnData(const v1::Scenario& settings,
                                                const std::string& path) const override {
    formats::DataOptions options = MakeDataOptions(settings);
    options.partial = settings.split() == v1::SPLIT_ROWS;
    return formats::ReadDataFile(path, options);
  }
};

}  // namespace

const Files& DiskFiles() {
  static const LocalFiles files{};
  return files;
}

std::unique_ptr<SourceNode> SourceOf(const formats::Node& node) {
  return std::make_unique<DocumentNode>(node);
}

}  // namespace evenkeel::problems
