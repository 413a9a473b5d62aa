// `evenkeel predict`: applies a fit's saved model to a data file.

#include <algorithm>
#include <cmath>
#include <memory>
#include <numeric>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "cli/command.h"
#include "cli/console.h"
#include "cli/destination.h"
#include "cli/result_printer.h"
#include "formats/data/data_file.h"
#include "formats/data/model_file.h"
#include "formats/message_text.h"
#include "problems/settings.h"
#include "solver/base/errors.h"
#include "solver/base/number.h"
#include "solver/base/status_macros.h"

namespace evenkeel::cli {
namespace {

struct PredictFlags {
  std::string model;
  std::string data;
  std::string label;
  std::string output;
  bool json = false;
};

v1::Score ScoreOf(math::Loss loss, const std::vector<double>& labels,
                  const std::vector<double>& z) {
  v1::Score score;
  score.set_rows(static_cast<int64_t>(z.size()));
  if (labels.empty()) return score;
  const auto rows = static_cast<double>(z.size());
  score.set_loss(math::SumLoss(loss, labels, z) / rows);
  const auto mean_of = [&](const auto& of_row) {
    return std::transform_reduce(labels.begin(), labels.end(), z.begin(), 0.0, std::plus(),
                                 of_row) /
           rows;
  };
  if (loss == math::Loss::kLogistic) {
    score.set_accuracy(
        mean_of([](double y, double guess) { return (guess > 0) == (y > 0) ? 1.0 : 0.0; }));
    score.set_correct(std::llround(score.accuracy() * rows));
    return score;
  }
  score.set_mean_squared_error(2 * score.loss());
  score.set_mean_absolute_error(
      mean_of([](double y, double guess) { return std::abs(guess - y); }));
  if (std::ranges::min(labels) < std::ranges::max(labels)) {
    const double mean = mean_of([](double y, double) { return y; });
    const double variance = mean_of([&](double y, double) { return (y - mean) * (y - mean); });
    score.set_r_squared(1 - score.mean_squared_error() / variance);
  }
  return score;
}

std::string ScoreTable(const v1::Score& score) {
  Rows rows = {{"rows", absl::StrCat(score.rows())}};
  if (score.has_accuracy()) {
    rows.push_back({"accuracy", absl::StrFormat("%.2f%% (%d of %d)", 100 * score.accuracy(),
                                                score.correct(), score.rows())});
    rows.push_back({"mean loss", Amount(score.loss())});
  }
  if (score.has_mean_squared_error()) {
    rows.push_back({"mean squared error", Amount(score.mean_squared_error())});
    rows.push_back({"mean absolute error", Amount(score.mean_absolute_error())});
  }
  if (score.has_r_squared()) rows.push_back({"R^2", Amount(score.r_squared())});
  for (const std::string& note : score.notes()) rows.push_back({"note", note});
  return Columns(rows);
}

absl::Status WritePredictions(const v1::Schema& schema, const std::vector<double>& z,
                              const formats::Sink& sink) {
  const bool logistic = schema.loss() == v1::LOSS_LOGISTIC;
  EK_RETURN_IF_ERROR(sink(logistic ? "row,prediction,probability\n" : "row,prediction\n"));
  for (size_t i = 0; i < z.size(); ++i) {
    std::string cells = NumberText(z[i]);
    if (logistic) {
      const std::string& name = schema.classes(z[i] > 0 ? 1 : 0);
      cells = absl::StrCat(ParseNumber(name) ? name : formats::CsvCell(name), ",",
                           NumberText(math::LossSlope(math::Loss::kLogistic, -1, z[i])));
    }
    EK_RETURN_IF_ERROR(sink(absl::StrCat(i + 1, ",", cells, "\n")));
  }
  return absl::OkStatus();
}

absl::StatusOr<Exit> RunPredict(const PredictFlags& flags) {
  EK_RETURN_IF_ERROR(CheckDestination("--output", flags.output, {flags.data, flags.model}));
  EK_ASSIGN_OR_RETURN(const v1::Model model, formats::LoadModel(flags.model));
  formats::DataOptions options = {.schema = model.schema(),
                                  .feature_count = model.weights_size(),
                                  .predicting = true,
                                  .threads = problems::ThreadsOf({})};
  if (!flags.label.empty()) options.schema.set_label(flags.label);
  EK_ASSIGN_OR_RETURN(const scenario::FitData file, formats::ReadDataFile(flags.data, options));
  const auto& [matrix, labels] = file.dataset;
  if (labels.empty() && !flags.label.empty()) {
    return ErrorAt("--label", 0, flags.data + " has no such column");
  }
  const std::vector<double> z =
      math::Predictions(matrix, Values(model.weights()), model.intercept());
  v1::Score score = ScoreOf(scenario::LossOf(model.schema().loss()), labels, z);
  for (const std::string& note : file.notes) score.add_notes(note);
  if (labels.empty() && flags.output.empty()) {
    score.add_notes(
        "The data has no labels to score against; --output FILE.csv gives the predictions.");
  }
  absl::Status status;
  if (!flags.output.empty()) {
    status = formats::WriteFile(flags.output, [&](const formats::Sink& sink) {
      return WritePredictions(model.schema(), z, sink);
    });
  }
  status.Update(Print(flags.json ? formats::ToJson(score) + "\n" : ScoreTable(score)));
  EK_RETURN_IF_ERROR(status);
  return Exit::kSuccess;
}

}  // namespace

Command PredictCommand() {
  auto flags = std::make_shared<PredictFlags>();
  return {
      .name = "predict",
      .summary = "Apply a saved model to data, and print its accuracy or error",
      .examples = {"evenkeel predict model.json test.libsvm",
                   "evenkeel predict model.json new.csv --output predictions.csv"},
      .flags = {{"MODEL", "A file that --model has saved", &flags->model, /*required=*/true},
                {"DATA", "LIBSVM text or CSV, with or without labels", &flags->data,
                 /*required=*/true},
                {"--label", "The heading of the labels' column (default as in the fit)",
                 &flags->label},
                Under(FlagGroup::kOutput,
                      {"--output", "Write each row's prediction to this CSV file", &flags->output}),
                Under(FlagGroup::kOutput, {"--json", "Print the score as JSON", &flags->json})},
      .run = [flags] { return RunPredict(*flags); }};
}

}  // namespace evenkeel::cli
