// The coordinator's certifier by itself, fed reports that no agent wrote.
//
// Two agents share a total of 10 in one period. Each has the cost x^2 / 2, so the optimum is 5 and
// 5, at a price of 5 and a cost of 25.

#include "coordinator/status/certifier.h"

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "gmock/gmock.h"
#include "gtest/gtest.h"
#include "runtime/machine/terms.h"

namespace evenkeel::coordinator {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

MATCHER_P2(Concludes, status, reason, "") {
  *result_listener << v1::Status_Name(arg.status()) << ": " << arg.reason();
  return arg.status() == status && arg.reason() == reason;
}
auto IsCertified() { return Concludes(v1::STATUS_OPTIMAL, ""); }
auto IsWithheld(const std::string& reason) { return Concludes(v1::STATUS_WORKING, reason); }

class CertifierTest : public testing::Test {
 protected:
  static constexpr uint64_t kLedger = 7;
  static constexpr uint64_t kOwnSession = 99;
  static constexpr double kQuantum = 0x1p-40;
  static constexpr char kChanging[] = "a change of members or of the total is under way";
  static constexpr char kTrading[] = "the agents are trading";
  static constexpr char kGapLeft[] = "the clearing could not close the gap; raise the tolerance";

  static int64_t InQuanta(double amount) { return static_cast<int64_t>(amount / kQuantum); }

  CertifierTest() {
    v1::Terms& terms = config_.terms;
    terms.set_quantum(kQuantum);
    terms.set_periods(1);
    terms.set_period_hours(1);
    terms.set_tolerance(1e-6);
    terms.set_tau(2);
    terms.set_heartbeat(0.5);
    terms.set_method("auto");
    config_.total.add_values(10);
    config_.names = {"a", "b"};
    books_.Open(kLedger, terms, Amount(10));
    books_.EditLedger().set_founded(true);
    for (const std::string& name : config_.names) {
      Member member;
      member.set_name(name);
      member.set_position(books_.current_count());
      member.set_incarnation(books_.current_count() + 1);
      books_.Admit(member);
      books_.Grant(member.incarnation(), Amount(5));
      v1::Report& report = reports_[name];
      report.set_ledger(kLedger);
      report.set_state(v1::SETPOINT_STATE_RUNNING);
      report.set_dual(-12.5);
      report.mutable_finding()->set_clearing(1);
      report.mutable_finding()->set_agents(2);
      report.mutable_finding()->add_price(5);
      SetPlan(name, 5, 5);
    }
    sessions_.emplace(books_, kOwnSession, now_);
    membership_.emplace(config_, books_, *sessions_, log_);
    schedule_.emplace(config_, books_, *sessions_, log_, runtime::WallTime(), now_);
  }

  runtime::Amounts Amount(double amount) const {
    return runtime::Amounts(runtime::ShapeOf(config_.terms), InQuanta(amount));
  }

  void SetPlan(const std::string& name, double holding, double x) {
    v1::Report& report = reports_[name];
    runtime::Fill(report.mutable_holding(), Amount(holding));
    runtime::Fill(report.mutable_x(), std::vector{x});
    runtime::Fill(report.mutable_used(), std::vector{x});
    report.set_cost(x * x / 2);
  }

  void SetFindings(const v1::Finding& finding) {
    for (auto& [name, report] : reports_) *report.mutable_finding() = finding;
  }
  v1::Finding Finding() { return reports_["a"].finding(); }

  // The finding of a clearing of coupled periods that awarded the optimum.
  v1::Finding ProvenFinding() {
    v1::Finding finding = Finding();
    v1::Finding::Proof& proof = *finding.mutable_proof();
    proof.add_amount(10);
    proof.set_resolution(1e-8);
    proof.set_cost(25);
    proof.set_bound(25);
    proof.set_converged(true);
    return finding;
  }

  // Delivers the agent's report. Unless the test has set a version, it is of the latest assignment.
  void Deliver(const std::string& name) {
    const Member& member = *books_.Current(name);
    v1::Envelope envelope;
    envelope.set_from(name);
    envelope.set_incarnation(member.incarnation());
    envelope.set_session(member.incarnation());
    envelope.set_to_session(kOwnSession);
    v1::Report& report = *envelope.mutable_report() = reports_.at(name);
    report.set_clock(now_.count());
    if (report.echo() == 0) report.set_echo(now_.count());
    if (report.version() == 0) report.set_version(member.version());
    ASSERT_EQ(sessions_->Receive(envelope, now_), Sessions::Verdict::kAccepted);
  }

  // The certifier is valid until the next call.
  Certifier WithoutNewReports() {
    return Certifier(cluster_.emplace(
        ClusterState{config_, books_, *sessions_, *membership_, *schedule_, now_}));
  }
  Certifier AfterReports() {
    for (const auto& [name, report] : reports_) Deliver(name);
    return WithoutNewReports();
  }
  v1::Result Result() { return AfterReports().Result(); }

  void UseTrades() {
    config_.terms.set_method("rcd");
    books_.SetTerms(config_.terms);
  }

  ClusterConfig config_;
  Books books_;
  std::vector<runtime::LogLine> log_;
  runtime::Time now_ = runtime::FromSeconds(100);
  std::optional<MemberSessions> sessions_;
  std::optional<Membership> membership_;
  std::optional<Schedule> schedule_;
  std::optional<ClusterState> cluster_;
  std::map<std::string, v1::Report> reports_;
};

TEST_F(CertifierTest, CertifiesReportsThatAddUpToTheOptimum) {
  const Certifier certifier = AfterReports();
  const v1::Result result = certifier.Result();
  EXPECT_THAT(result, IsCertified());
  EXPECT_EQ(result.objective(), 25);
  EXPECT_EQ(result.bound(), 25);
  EXPECT_THAT(result.price(), ElementsAre(5));
  EXPECT_THAT(result.shortfall(), ElementsAre(0));
  ASSERT_EQ(result.agents_size(), 2);
  EXPECT_EQ(result.agents(1).name(), "b");
  EXPECT_THAT(result.agents(1).x(), ElementsAre(5));
  EXPECT_TRUE(certifier.quiet());
  EXPECT_TRUE(certifier.Converged());
  EXPECT_EQ(certifier.in_flight(), Amount(0));
}

TEST_F(CertifierTest, ShowsTheGapOfAPlanThatCostsMore) {
  SetPlan("a", 4, 4);
  SetPlan("b", 6, 6);
  EXPECT_THAT(Result().reason(), HasSubstr("is too coarse for the tolerance"));
  UseTrades();
  EXPECT_THAT(Result(), IsWithheld(kTrading));
  EXPECT_EQ(Result().bound(), 25);
  EXPECT_DOUBLE_EQ(Result().gap(), 1.0 / 26);
  EXPECT_FALSE(AfterReports().Converged());
}

TEST_F(CertifierTest, StopsTradesOnlyOnceAllMembersHaveStalledOrPaused) {
  UseTrades();
  SetPlan("a", 4, 4);
  SetPlan("b", 6, 6);
  reports_["a"].set_stalled(true);
  EXPECT_THAT(Result(), IsWithheld(kTrading));
  reports_["b"].set_stalled(true);
  EXPECT_EQ(Result().status(), v1::STATUS_STOPPED);
  config_.max_steps = 3;
  reports_["a"].mutable_counts()->set_steps(3);
  reports_["a"].set_paused(true);
  EXPECT_THAT(Result().reason(), HasSubstr("stalled"));
  reports_["b"].set_paused(true);
  EXPECT_THAT(Result(), Concludes(v1::STATUS_STOPPED, "max_steps was reached"));
}

TEST_F(CertifierTest, WaitsForAgentsThatAreNotMembersYet) {
  config_.names.insert(config_.names.end(), {"c", "d"});
  EXPECT_THAT(Result(), IsWithheld("waiting for \"c\" and 1 more to check in or be released"));
}

TEST_F(CertifierTest, WaitsForTheLedgerToBeFounded) {
  books_.EditLedger().set_founded(false);
  EXPECT_THAT(Result(), IsWithheld("taking over the agents' holdings"));
}

TEST_F(CertifierTest, CertifiesNothingWithoutMembers) {
  config_.names.clear();
  for (const uint64_t incarnation : {2, 1}) books_.SetState(incarnation, Member::STATE_RELEASED);
  EXPECT_THAT(WithoutNewReports().Result(), IsWithheld("there are no agents"));
}

TEST_F(CertifierTest, NamesTheFirstMemberInTrouble) {
  reports_["b"].set_trouble("its disk is full");
  EXPECT_THAT(Result(), IsWithheld("\"b\": its disk is full"));
  reports_["a"].set_version(books_.Current("a")->version() + 1);
  EXPECT_THAT(Result(), IsWithheld("\"a\": it shows that the coordinator's store is an old copy, "
                                   "which has to be removed"));
}

TEST_F(CertifierTest, ShowsNoObjectiveWhileAReportIsMissing) {
  Deliver("a");
  const v1::Result result = WithoutNewReports().Result();
  EXPECT_THAT(result, IsWithheld(kChanging));
  EXPECT_FALSE(result.has_objective());
  EXPECT_FALSE(result.has_bound());
  EXPECT_EQ(result.agents_size(), 2);
}

TEST_F(CertifierTest, WithdrawsTheCertificateWhenAMemberFallsSilent) {
  EXPECT_THAT(Result(), IsCertified());
  now_ += books_.timing().silence;
  Deliver("a");
  EXPECT_THAT(WithoutNewReports().Result(),
              IsWithheld("no word from \"b\"; release those that are gone for good"));
}

TEST_F(CertifierTest, DistrustsAReportThatWasLongUnderWay) {
  EXPECT_THAT(Result(), IsCertified());
  reports_["b"].set_echo(now_.count());
  now_ += 2 * books_.timing().silence;
  EXPECT_THAT(Result(), IsWithheld(kChanging));
}

TEST_F(CertifierTest, DistrustsAReportOfAnEarlierAssignment) {
  EXPECT_THAT(Result(), IsCertified());
  books_.TakeReassigned();
  books_.OpenEdge(1, 2);
  Deliver("a");
  EXPECT_THAT(WithoutNewReports().Result(), IsWithheld(kChanging));
  EXPECT_FALSE(WithoutNewReports().Converged());
  EXPECT_THAT(Result(), IsCertified());
}

TEST_F(CertifierTest, WaitsForAnEdgeToClose) {
  books_.OpenEdge(1, 2);
  books_.CloseEdge(books_.edges().begin()->first);
  EXPECT_THAT(Result(), IsWithheld(kChanging));
}

TEST_F(CertifierTest, WaitsForTheReserveToBeHandedOut) {
  books_.SetTotal(Amount(11));
  EXPECT_THAT(Result(), IsWithheld(kChanging));
}

TEST_F(CertifierTest, WaitsForAMemberThatIsBusyOrOwedAnAcknowledgement) {
  reports_["a"].set_busy(true);
  EXPECT_THAT(Result(), IsWithheld(kTrading));
  reports_["a"].set_busy(false);
  reports_["b"].add_in_flight()->set_to("a");
  EXPECT_THAT(Result(), IsWithheld(kTrading));
}

TEST_F(CertifierTest, NoticesOneQuantumThatNobodyHolds) {
  SetPlan("a", 5 - kQuantum, 5);
  const Certifier certifier = AfterReports();
  EXPECT_EQ(certifier.in_flight(), Amount(kQuantum));
  EXPECT_FALSE(certifier.quiet());
  EXPECT_THAT(certifier.Result(), IsWithheld(kTrading));
}

TEST_F(CertifierTest, ShowsNoBoundForAPlanThatAnAmountInFlightUnbalances) {
  SetPlan("a", 4, 4);
  const v1::Result result = Result();
  EXPECT_THAT(result, IsWithheld(kTrading));
  EXPECT_THAT(result.shortfall(), ElementsAre(1));
  EXPECT_FALSE(result.has_bound());
  EXPECT_TRUE(result.has_gap());
}

TEST_F(CertifierTest, NeedsOneClearingOfExactlyTheseMembers) {
  const auto apart = IsWithheld("the agents have not all cleared together");
  v1::Finding finding = Finding();
  reports_["b"].mutable_finding()->set_clearing(2);
  EXPECT_THAT(Result(), apart);
  finding.set_agents(3);
  SetFindings(finding);
  EXPECT_THAT(Result(), apart);
  finding.set_agents(2);
  SetFindings(finding);
  reports_["b"].set_unsettled(true);
  EXPECT_THAT(Result(), IsWithheld("a clearing is due"));
}

TEST_F(CertifierTest, WaitsForADeviceThatRunsAtItsFallbackUnlessThatIsItsPlan) {
  config_.terms.set_release_after(60);
  books_.SetTerms(config_.terms);
  reports_["a"].set_state(v1::SETPOINT_STATE_FALLBACK);
  EXPECT_THAT(Result(), IsWithheld("an agent waits for its lease"));
  reports_["a"].set_sidelined("its meter is silent");
  EXPECT_THAT(Result(), IsCertified());
  EXPECT_THAT(Result().notes(),
              ElementsAre("The plan has \"a\" at its fallback: its meter is silent."));
}

TEST_F(CertifierTest, ReportsAShortfallThatTheClearingFound) {
  // Both devices end at 4, where one more unit would cost 4.
  v1::Finding finding = Finding();
  finding.set_price(0, 4);
  SetFindings(finding);
  for (auto& [name, report] : reports_) {
    SetPlan(name, 5, 4);
    report.set_dual(-8);
  }
  EXPECT_NE(Result().status(), v1::STATUS_SHORTFALL);
  finding.set_kind(v1::Finding::KIND_SHORTFALL);
  SetFindings(finding);
  const v1::Result result = Result();
  EXPECT_THAT(result, Concludes(v1::STATUS_SHORTFALL, "the devices' limits cannot meet the total"));
  EXPECT_THAT(result.shortfall(), ElementsAre(2));
  EXPECT_EQ(result.bound(), 16);
}

TEST_F(CertifierTest, TakesTheBoundOfCoupledPeriodsFromTheProof) {
  SetFindings(ProvenFinding());
  reports_["a"].set_dual(-1000);
  EXPECT_THAT(Result(), IsCertified());
  EXPECT_EQ(Result().bound(), 25);
  reports_["a"].set_busy(true);
  EXPECT_THAT(Result(), IsWithheld(kTrading));
  EXPECT_FALSE(Result().has_bound());
  EXPECT_FALSE(Result().has_gap());
}

TEST_F(CertifierTest, CallsTheBestPlanWithHeldBatteriesNearOptimal) {
  v1::Finding finding = ProvenFinding();
  finding.mutable_proof()->set_bound(20);
  SetFindings(finding);
  EXPECT_THAT(Result(), Concludes(v1::STATUS_STOPPED, kGapLeft));
  finding.mutable_proof()->set_held(true);
  SetFindings(finding);
  EXPECT_EQ(Result().status(), v1::STATUS_NEAR_OPTIMAL);
  EXPECT_DOUBLE_EQ(Result().gap(), 0.2);
}

TEST_F(CertifierTest, IgnoresAProofForAnotherTotal) {
  v1::Finding finding = ProvenFinding();
  finding.mutable_proof()->set_amount(0, 11);
  SetFindings(finding);
  EXPECT_THAT(Result(), Concludes(v1::STATUS_STOPPED, kGapLeft));
  EXPECT_FALSE(Result().has_bound());
}

TEST_F(CertifierTest, AcceptsAMissedGoalOnlyIfTheAwardMissedAsMuch) {
  v1::Finding finding = ProvenFinding();
  SetFindings(finding);
  reports_["b"].add_misses()->set_amount(1);
  EXPECT_THAT(Result(), Concludes(v1::STATUS_STOPPED, kGapLeft));
  EXPECT_FALSE(Result().has_bound());
  finding.mutable_proof()->set_missed(1);
  SetFindings(finding);
  const v1::Result result = Result();
  EXPECT_THAT(result, Concludes(v1::STATUS_SHORTFALL, "not every goal can be met"));
  ASSERT_EQ(result.misses_size(), 1);
  EXPECT_EQ(result.misses(0).agent(), "b");
}

}  // namespace
}  // namespace evenkeel::coordinator
