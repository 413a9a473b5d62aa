#include <algorithm>
#include <limits>

#include "absl/strings/str_cat.h"
#include "formats/data/classes.h"
#include "formats/data/libsvm_lines.h"
#include "formats/data/readers.h"
#include "formats/data/transpose.h"
#include "solver/base/errors.h"
#include "solver/base/number.h"
#include "solver/base/status_macros.h"
#include "solver/fit/thread_pool.h"

namespace evenkeel::formats {
namespace {

// Checks the pieces of a file in their order, and collects their rows.
class LibsvmCollector {
 public:
  LibsvmCollector(const std::string& path, const DataOptions& options, scenario::FitData& file)
      : path_(path), options_(options), file_(file), classes_(options) {}

  absl::Status Add(LibsvmRows rows) {
    for (const auto& [label, line] : rows.first_labels) {
      if (options_.schema.loss() != v1::LOSS_LOGISTIC) break;
      const absl::StatusOr<int> number = classes_.Enter(NumberText(label));
      if (!number.ok()) return Error(line, std::string(number.status().message()));
      if (*number == 0) first_class_ = label;
    }
    if (!rows.error.empty()) return Error(rows.lines, rows.error);
    if (rows.lines > std::numeric_limits<int>::max() - lines_) {
      return ErrorAt(path_, 0, "the file has more than 2^31 lines");
    }
    labelled_ = labelled_ || !rows.first_labels.empty();
    if (unlabelled_line_ == 0 && rows.unlabelled_line > 0) {
      unlabelled_line_ = lines_ + rows.unlabelled_line;
    }
    if (unlabelled_line_ > 0 && (labelled_ || !options_.predicting)) {
      return ErrorAt(path_, unlabelled_line_, "the row has no label");
    }
    if (zero_line_ == 0 && rows.zero_line > 0) zero_line_ = lines_ + rows.zero_line;
    if (rows.largest_index.value > largest_) {
      largest_ = static_cast<int>(rows.largest_index.value);
      largest_line_ = lines_ + rows.largest_index.line;
    }
    lines_ += rows.lines;
    entries_ += rows.indices.size();
    std::vector<double>& labels = file_.dataset.labels;
    labels.insert(labels.end(), rows.labels.begin(), rows.labels.end());
    rows.labels = std::vector<double>();
    pieces_.push_back(std::move(rows));
    return absl::OkStatus();
  }

  absl::Status Finish(math::ThreadPool& thread_pool) {
    math::Dataset& data = file_.dataset;
    if (data.labels.empty()) return ErrorAt(path_, 0, "the file has no rows");
    if (!labelled_) data.labels.clear();
    if (options_.schema.loss() == v1::LOSS_LOGISTIC) {
      for (double& label : data.labels) label = label == first_class_ ? 0 : 1;
      const absl::Status classes = classes_.Finish(data.labels, file_.schema);
      if (!classes.ok()) return Within(path_, classes);
    }
    EK_RETURN_IF_ERROR(CheckIndices());
    data.matrix = TransposePieces(std::move(pieces_), base_, count_, thread_pool);
    return absl::OkStatus();
  }

 private:
  absl::Status Error(int line, const std::string& rule) const {
    return ErrorAt(path_, lines_ + line, rule);
  }

  absl::Status CheckIndices() {
    if (!file_.schema.has_first_index()) {
      file_.schema.set_first_index(zero_line_ > 0 ? 0 : 1);
      if (zero_line_ > 0 && !options_.predicting) {
        file_.notes.push_back(path_ +
                              " counts its features from 0, so the first weight is feature 0's.");
      }
    }
    base_ = file_.schema.first_index();
    count_ = options_.feature_count.value_or(std::max(largest_ + 1 - base_, 0));
    const bool early = zero_line_ > 0 && base_ > 0;
    if (early || largest_ - base_ >= count_) {
      const int line = early ? zero_line_ : largest_line_;
      const std::string rule = absl::StrCat("the feature index ", early ? 0 : largest_,
                                            " is outside ", base_, " to ", base_ + count_ - 1);
      if (!options_.predicting) return ErrorAt(path_, line, rule);
      file_.notes.push_back(absl::StrCat(path_, ":", line, ": ", rule,
                                         ". Features that the model lacks have the weight 0."));
    }
    // Hashed features are spread over up to 2^24 indices, however few they are.
    if (!options_.feature_count && largest_ > (1 << 24) && largest_ > entries_) {
      return ErrorAt(path_, largest_line_,
                     absl::StrCat("the feature index ", largest_, " is absurd for a file of ",
                                  entries_, " values; if it is meant, set feature_count"));
    }
    return absl::OkStatus();
  }

  const std::string& path_;
  const DataOptions& options_;
  scenario::FitData& file_;
  ClassCollector classes_;
  std::optional<double> first_class_;
  std::vector<LibsvmRows> pieces_;
  int lines_ = 0;
  size_t entries_ = 0;
  bool labelled_ = false;
  int unlabelled_line_ = 0;
  int zero_line_ = 0;
  int largest_ = -1;
  int largest_line_ = 0;
  // The first feature's index, and the number of features.
  int base_ = 1;
  int count_ = 0;
};

}  // namespace

absl::Status ReadLibsvm(const std::string& path, std::string first, ByteStream& stream,
                        const DataOptions& options, scenario::FitData& file) {
  constexpr int kMostReaders = 8;
  constexpr size_t kSmallFile = 1 << 18;
  if (!options.schema.label().empty() && !options.predicting) {
    file.notes.push_back(path + " is LIBSVM text, which has no headings, so label is not used.");
    file.schema.clear_label();
  }
  math::ThreadPool thread_pool(first.size() < kSmallFile ? 1
                                                         : std::min(options.threads, kMostReaders));
  std::vector<std::string> texts(thread_pool.size());
  std::vector<LibsvmRows> parsed(thread_pool.size());
  LibsvmCollector collector(path, options, file);
  texts[0] = std::move(first);
  while (!texts[0].empty()) {
    for (int part = 1; part < thread_pool.size(); ++part)
      EK_RETURN_IF_ERROR(stream.Next(texts[part]));
    thread_pool.Run([&](int part) { ParseLibsvm(texts[part], parsed[part]); });
    // The collector copies the rows, because a copy has no spare capacity.
    for (const LibsvmRows& rows : parsed) EK_RETURN_IF_ERROR(collector.Add(rows));
    EK_RETURN_IF_ERROR(stream.Next(texts[0]));
  }
  return collector.Finish(thread_pool);
}

}  // namespace evenkeel::formats
