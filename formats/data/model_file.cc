#include "formats/data/model_file.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/str_cat.h"
#include "formats/data/data_file.h"
#include "formats/document/document.h"
#include "formats/document/message_reader.h"
#include "formats/message_text.h"
#include "formats/text/file.h"
#include "solver/base/errors.h"
#include "solver/base/status_macros.h"
#include "solver/base/unicode.h"

namespace evenkeel::formats {
namespace {

constexpr int kModelVersion = 1;

// What is wrong with the model, or null if nothing is.
const char* ModelFault(const v1::Model& model) {
  const v1::Schema& schema = model.schema();
  if (!schema.has_loss()) return "schema.loss: is missing";
  if (schema.loss() == v1::LOSS_LOGISTIC &&
      (schema.classes_size() != 2 || scenario::SameClass(schema.classes(0), schema.classes(1)))) {
    return "schema.classes: must be two different labels";
  }
  if (schema.first_index() != 0 && schema.first_index() != 1) {
    return "schema.first_index: must be 0 or 1";
  }
  if (!schema.features().empty() && schema.features_size() != model.weights_size()) {
    return "schema.features: must have one heading for each weight";
  }
  const auto finite = [](double value) { return std::isfinite(value); };
  if (std::ranges::all_of(model.weights(), finite) && finite(model.intercept())) return nullptr;
  return "weights: must be finite";
}

}  // namespace

absl::Status SaveModel(const v1::Result& result, const std::string& path) {
  if (!result.has_schema()) {
    return absl::FailedPreconditionError(path + ": not written, since there are no weights yet");
  }
  v1::Model model;
  model.set_version(kModelVersion);
  *model.mutable_schema() = result.schema();
  *model.mutable_weights() = result.weights();
  if (result.has_intercept()) model.set_intercept(result.intercept());
  return WriteFile(path, [&](const Sink& sink) { return sink(ToJson(model) + "\n"); });
}

absl::StatusOr<v1::Model> LoadModel(const std::string& path) {
  EK_ASSIGN_OR_RETURN(const std::string text, ReadText(path));
  absl::Status no_model = ErrorAt(path, 0, "this is no model; `evenkeel fit --model` saves one");
  if (text[text.find_first_not_of(" \t\n")] != '{') return no_model;
  EK_ASSIGN_OR_RETURN(const Document document, ParseJson(text, path));
  // The version is checked first, since another version may have other fields.
  const Node* version = document.root().Find("version");
  if (version == nullptr) return no_model;
  if (version->text != absl::StrCat(kModelVersion)) {
    return ErrorAt(path, version->line,
                   absl::StrCat("version: ", Quoted(version->text), " is ", kNotSupported));
  }
  v1::Model model;
  EK_RETURN_IF_ERROR(FillMessage(document.root(), path, model));
  if (const char* fault = ModelFault(model)) return ErrorAt(path, 0, fault);
  return model;
}

}  // namespace evenkeel::formats
