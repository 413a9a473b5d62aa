#include "faults/chaos/trial.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <memory>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/time/clock.h"
#include "deploy/launch/files.h"
#include "faults/chaos/injector.h"
#include "faults/chaos/memory_log.h"
#include "faults/chaos/poll_throttle.h"
#include "faults/chaos/recovery_clock.h"
#include "formats/message_text.h"
#include "runtime/net/system.h"
#include "solver/base/status_macros.h"

namespace evenkeel::chaos {
namespace {

using v1::Fault;
using Report = v1::ChaosReport;

constexpr runtime::Duration kTick = std::chrono::milliseconds(10);
constexpr absl::Duration kCallTimeout = absl::Seconds(2);

class Trial {
 public:
  Trial(const TrialOptions& options, std::set<std::string> final_agents, Testbed& testbed,
        Auditor& auditor, RotatingLog& log)
      : options_(options),
        final_agents_(std::move(final_agents)),
        testbed_(testbed),
        auditor_(auditor),
        log_(log) {}

  absl::StatusOr<Report> Run() {
    absl::Status status = Play();
    if (absl::IsAborted(status)) {
      auditor_.AddViolation(absl::StrCat("not live: ", status.message()));
    } else if (!status.ok()) {
      return status;
    }
    if (finished_ && auditor_.ledger().transfers() == 0) {
      auditor_.AddViolation("nothing was tested: no agent ever gave anything");
    }
    return Summarise();
  }

 private:
  double Elapsed() const {
    return std::round(runtime::ToSeconds(net::Uptime() - start_) * 1000) / 1000;
  }

  void Note(const std::string& text) {
    log_.Write(absl::StrCat(
        "chaos: ", absl::FormatTime("%Y-%m-%dT%H:%M:%E3SZ", absl::Now(), absl::UTCTimeZone()),
        absl::StrFormat(" uptime %.3f: ", runtime::ToSeconds(net::Uptime())), text));
    options_.on_event(text, Elapsed());
  }

  absl::Status Play() {
    EK_RETURN_IF_ERROR(injector_.Reconcile());
    start_ = plan_start_ = last_event_ = net::Uptime();
    recovery_.Calmed(start_, /*timed=*/false);
    Note("the cluster has started");
    do {
      EK_RETURN_IF_ERROR(FollowPlan());
      EK_RETURN_IF_ERROR(Watch());
      if (Awaiting() && runtime::ToSeconds(net::Uptime() - last_event_) > options_.patience) {
        auditor_.AddViolation(absl::StrFormat("not live: %g s after the last fault, %s",
                                              options_.patience, last_summary_));
      }
    } while (!finished_ && auditor_.violations().empty() &&
             !options_.wait(absl::FromChrono(std::clamp(NextEvent() - net::Uptime(), {}, kTick))));
    return absl::OkStatus();
  }

  bool PlanDone() const { return next_ == timeline_.size(); }
  // Whether the plan is on hold, or done, until the cluster has recovered.
  bool Awaiting() const {
    return PlanDone() || (options_.settle && under_way_.empty() && !recovery_.recovered());
  }
  runtime::Time NextEvent() const {
    return Awaiting() ? runtime::kNever : plan_start_ + runtime::FromSeconds(timeline_[next_].at);
  }

  absl::Status FollowPlan() {
    const runtime::Time now = net::Uptime();
    if (now < NextEvent()) return absl::OkStatus();
    const faults::FaultEvent& event = timeline_[next_++];
    const Fault& fault = *event.fault;
    const bool late = Elapsed() > options_.last_begin.value_or(math::kInfinity);
    if (event.begins ? late && fault.kind() != Fault::KIND_JOIN : under_way_.erase(&fault) == 0) {
      // A skipped event takes no time, so the next one is made due at once.
      if (under_way_.empty()) plan_start_ = runtime::kLongAgo;
      return absl::OkStatus();
    }
    if (event.begins) {
      ++begun_[fault.kind()];
      if (fault.has_duration()) under_way_.insert(&fault);
      recovery_.Disturbed(now);
      calm_ = false;
    }
    Note((event.begins ? "begins: " : "ends: ") + faults::Describe(fault));
    EK_RETURN_IF_ERROR(injector_.Apply(event));
    // The coordinator notices at once that a process has died, but not that one is paused or cut
    // off.
    if (!event.begins && !Kills(fault)) recovery_.DistrustUntil(net::Uptime() + ReportLife());
    NoteCalm(now);
    // The plan's clock stands still while a fault is applied, so that no fault is shorter than
    // planned.
    last_event_ = net::Uptime();
    plan_start_ = last_event_ - runtime::FromSeconds(event.at);
    return absl::OkStatus();
  }

  // Returns how long the coordinator may go on relying on an agent's last report.
  runtime::Duration ReportLife() const {
    const v1::LedgerRecord* ledger = auditor_.ledger().ledger();
    const runtime::Timing timing =
        ledger == nullptr ? runtime::Timing() : runtime::Timing(ledger->terms());
    return timing.silence + timing.heartbeat;
  }

  void NoteCalm(runtime::Time now) {
    if (std::exchange(calm_, injector_.calm()) == injector_.calm()) return;
    calm_ ? recovery_.Calmed(now) : recovery_.Disturbed(now);
  }

  absl::Status Watch() {
    std::vector<TestbedNode>& nodes = testbed_.nodes();
    for (size_t index = 0; index < nodes.size(); ++index) {
      if (!nodes[index].process || nodes[index].process->running()) continue;
      return absl::AbortedError(testbed_.ExitReason(index));
    }
    auditor_.AuditSetpoints();
    if (!asking_.due()) return absl::OkStatus();
    const runtime::Time asked = net::Uptime();
    const absl::StatusOr<v1::ClusterStatus> status = Ask();
    if (status.ok() && options_.on_status) options_.on_status(*status, Elapsed());
    const bool certified = AuditAnswer(status, asked);
    asking_.Done(asked);
    if (!auditing_.due()) return absl::OkStatus();

    const runtime::Time began = net::Uptime();
    EK_RETURN_IF_ERROR(auditor_.AuditStores(nodes));
    SampleMemory();
    auditing_.Done(began);
    finished_ = PlanDone() && recovery_.recovered() && certified && auditor_.ledger().Quiet();
    if (!status.ok()) return absl::OkStatus();
    const runtime::Time now = net::Uptime();
    EK_RETURN_IF_ERROR(injector_.Operate(*status, *client_));
    NoteCalm(now);
    return absl::OkStatus();
  }

  absl::StatusOr<v1::ClusterStatus> Ask() {
    const TestbedNode& coordinator = testbed_.nodes().front();
    if (!coordinator.process || coordinator.paused) {
      return absl::UnavailableError("the coordinator is down");
    }
    if (std::exchange(client_starts_, coordinator.starts) != coordinator.starts) {
      client_.emplace(testbed_.coordinator(), testbed_.security(), kCallTimeout);
    }
    return client_->GetStatus();
  }

  // Audits an answer, and returns whether it certifies a plan of the agents that are running.
  bool AuditAnswer(const absl::StatusOr<v1::ClusterStatus>& status, runtime::Time asked) {
    const runtime::Time answered = net::Uptime();
    bool certified = false;
    std::string summary(status.status().message());
    if (status.ok()) {
      auditor_.AuditSetpoints();
      auditor_.AuditClaim(*status);
      certified = auditor_.Certified(*status, injector_.Running());
      if (!report_.has_first_optimum_at() && auditor_.Certified(*status, final_agents_)) {
        report_.set_first_optimum_at(Elapsed());
      }
      *report_.mutable_result() = status->result();
      summary = status->result().reason();
      if (summary.empty() && !certified)
        summary = "the plan is not what the running agents publish";
    }
    if (summary.empty()) summary = "the plan is certified";
    if (std::exchange(last_summary_, summary) != summary) Note("status: " + summary);
    recovery_.Observe(certified, asked, answered);
    if (certified && recovery_.recovered() && report_.result().status() == v1::STATUS_OPTIMAL) {
      auditor_.Rebalanced();
    }
    return certified;
  }

  void SampleMemory() {
    std::vector<double> megabytes;
    for (const TestbedNode& node : testbed_.nodes()) {
      const double resident = node.process ? node.process->ResidentMegabytes() : 0;
      megabytes.push_back(std::round(resident * 10) / 10);
    }
    memory_.Add(Elapsed(), megabytes);
  }

  Report Summarise() {
    report_.set_seconds(Elapsed());
    report_.set_outcome(finished_ ? Report::OUTCOME_HELD : Report::OUTCOME_STOPPED);
    for (const std::string& message : auditor_.violations()) {
      Note("violation: " + message);
      report_.set_outcome(Report::OUTCOME_FAILED);
      Report::Violation& violation = *report_.add_violations();
      violation.set_at(report_.seconds());
      violation.set_message(message);
    }
    for (const auto& [kind, count] : begun_) {
      Report::FaultCount& faults = *report_.add_faults();
      faults.set_kind(kind);
      faults.set_count(count);
    }
    for (const TestbedNode& node : testbed_.nodes()) {
      const std::vector<double>& peaks = memory_.peaks(report_.processes_size());
      Report::Process& process = *report_.add_processes();
      process.set_name(node.name);
      process.set_starts(node.starts);
      runtime::Fill(process.mutable_megabytes(), peaks);
    }
    report_.set_memory_interval(memory_.interval());
    *report_.mutable_audits() = auditor_.counts();
    *report_.mutable_recovery() = recovery_.Summary();
    report_.mutable_result()->clear_agents();
    return report_;
  }

  const TrialOptions& options_;
  // The agents that remain once the plan is done.
  const std::set<std::string> final_agents_;
  Testbed& testbed_;
  Auditor& auditor_;
  RotatingLog& log_;
  Injector injector_{options_.plan, testbed_, auditor_};
  std::optional<net::OperatorClient> client_;
  // The coordinator's count of starts when `client_` was made. A restart may change its address.
  int client_starts_ = 0;

  const std::vector<faults::FaultEvent> timeline_ = faults::Timeline(options_.plan);
  size_t next_ = 0;
  std::set<const Fault*> under_way_;
  runtime::Time start_ = net::Uptime();
  runtime::Time plan_start_ = start_;
  runtime::Time last_event_ = start_;
  bool calm_ = true;
  bool finished_ = false;

  PollThrottle asking_{std::chrono::milliseconds(20)};
  PollThrottle auditing_{std::chrono::milliseconds(200)};
  // What the last answer said about the plan. It is logged when it changes.
  std::string last_summary_;
  std::map<Fault::Kind, int64_t> begun_;
  RecoveryClock recovery_;
  MemoryLog memory_{testbed_.nodes().size()};
  Report report_;
};

}  // namespace

absl::StatusOr<Report> RunTrial(const problems::Input& input, launch::Layout layout,
                                const TrialOptions& options) {
  std::set<std::string> final_agents(input.problem.names.begin(), input.problem.names.end());
  for (const std::string& agent : Leavers(options.plan, layout)) final_agents.erase(agent);
  RemoveJoinersFromRoster(options.plan, layout);

  EK_RETURN_IF_ERROR(launch::PutFile(options.folder / "plan.yaml", formats::ToYaml(options.plan),
                                     launch::kPublicFile));
  RotatingLog log(options.folder / "log.txt");
  Auditor auditor(input, options.folder);
  EK_RETURN_IF_ERROR(auditor.Listen(layout));
  const TestbedOptions site{options.folder, &log, options.image,
                            std::ranges::any_of(options.plan.faults(), faults::OnNetwork)};
  EK_ASSIGN_OR_RETURN(const std::unique_ptr<Testbed> testbed,
                      options.backend == Backend::kContainers
                          ? MakeContainerTestbed(input, layout, site)
                          : MakeProcessTestbed(layout, site));
  absl::StatusOr<Report> report =
      Trial(options, std::move(final_agents), *testbed, auditor, log).Run();
  if (const absl::Status closed = testbed->Close(); !closed.ok()) {
    options.on_warning(std::string(closed.message()));
  }
  return report;
}

}  // namespace evenkeel::chaos
