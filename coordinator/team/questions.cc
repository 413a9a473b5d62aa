#include "coordinator/team/questions.h"

#include <utility>

namespace evenkeel::coordinator {

void Questions::Open(std::vector<std::string> texts) {
  ++number_;
  agents_.assign(texts.size(), {});
  for (size_t agent = 0; agent < texts.size(); ++agent)
    agents_[agent].text = std::move(texts[agent]);
}

void Questions::AskAtOnce(int agent) {
  if (!agents_.empty()) agents_[agent].ask_at = runtime::kLongAgo;
}

std::optional<std::vector<std::string>> Questions::Answer(int agent, uint64_t number,
                                                          const std::string& answer) {
  if (agents_.empty() || number != number_) return std::nullopt;
  if (!agents_[agent].answer) agents_[agent].answer = answer;
  if (std::ranges::any_of(agents_, [](const Progress& one) { return !one.answer; })) {
    return std::nullopt;
  }
  std::vector<std::string> answers;
  answers.reserve(agents_.size());
  for (Progress& progress : agents_) answers.push_back(std::move(progress.answer).value_or(""));
  agents_.clear();
  return answers;
}

}  // namespace evenkeel::coordinator
