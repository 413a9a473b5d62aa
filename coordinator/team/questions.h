// Tracks the question that a team's aggregator has put to its agents: who has answered, and when to
// ask the others again. At most one question is open at a time, and it has a text for each agent.

#ifndef EVENKEEL_COORDINATOR_TEAM_QUESTIONS_H_
#define EVENKEEL_COORDINATOR_TEAM_QUESTIONS_H_

#include <algorithm>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "runtime/machine/time.h"

namespace evenkeel::coordinator {

class Questions {
 public:
  explicit Questions(const runtime::Timing& timing) : timing_(timing) {}

  // Opens a question with one text for each agent, in place of any that is open.
  void Open(std::vector<std::string> texts);
  void Cancel() { agents_.clear(); }
  // Has the agent asked again without the usual wait, since it has only just become able to answer.
  void AskAtOnce(int agent);

  // Keeps the agent's first answer to the open question, and ignores any other. With the last
  // answer it closes the question, and returns all answers by agent.
  std::optional<std::vector<std::string>> Answer(int agent, uint64_t number,
                                                 const std::string& answer);

  // Calls `send(agent, text, number)` for each agent whose answer is overdue and for which
  // `present(agent)` is true. The waits double from Timing::retry up to one heartbeat. Returns when
  // the next present agent is due.
  template <typename Present, typename Send>
  runtime::Time SendDue(runtime::Time now, Present present, Send send) {
    runtime::Time wake = runtime::kNever;
    for (int agent = 0; agent < std::ssize(agents_); ++agent) {
      Progress& progress = agents_[agent];
      if (progress.answer || !present(agent)) continue;
      if (now >= progress.ask_at) {
        send(agent, progress.text, number_);
        progress.wait = std::clamp(2 * progress.wait, timing_.retry, timing_.heartbeat);
        progress.ask_at = now + progress.wait;
      }
      wake = std::min(wake, progress.ask_at);
    }
    return wake;
  }

 private:
  // How far the open question has got with one agent.
  struct Progress {
    std::string text;
    std::optional<std::string> answer;
    runtime::Time ask_at = runtime::kLongAgo;
    runtime::Duration wait{0};
  };

  const runtime::Timing timing_;
  // The number of the last question that was opened. See Work.question.
  uint64_t number_ = 0;
  // Empty while no question is open.
  std::vector<Progress> agents_;
};

}  // namespace evenkeel::coordinator

#endif  // EVENKEEL_COORDINATOR_TEAM_QUESTIONS_H_
