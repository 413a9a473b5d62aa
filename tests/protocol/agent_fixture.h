// Builds the parts of an agent for tests that pass it messages by hand, without the simulator.

#ifndef EVENKEEL_TESTS_PROTOCOL_AGENT_FIXTURE_H_
#define EVENKEEL_TESTS_PROTOCOL_AGENT_FIXTURE_H_

#include <chrono>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "agent/device/quantised_device.h"
#include "agent/ledger/ledger.h"
#include "agent/ledger/links.h"
#include "agent/membership/identity.h"
#include "agent/neighbours/context.h"
#include "google/protobuf/text_format.h"
#include "runtime/machine/amounts.h"
#include "solver/base/check.h"

namespace evenkeel::agent {

inline constexpr runtime::Time kTestStart = std::chrono::seconds(1);

// From the text format of Protocol Buffers.
template <typename Message>
Message FromText(const std::string& text) {
  Message message;
  const bool parsed = google::protobuf::TextFormat::ParseFromString(text, &message);
  EK_CHECK(parsed);
  return message;
}

// One period and a quantum of 1, unless `changes` say otherwise.
inline v1::Terms TestTerms(const std::string& changes = "") {
  auto terms = FromText<v1::Terms>(
      "quantum: 1 periods: 1 period_hours: 1 tolerance: 1e-6 tau: 2 heartbeat: 0.5");
  terms.MergeFrom(FromText<v1::Terms>(changes));
  return terms;
}

// Supplies x between `min` and `max`, at a cost of quadratic * x^2.
inline v1::Agent TestGenerator(double quadratic, double min = 0, double max = 100) {
  v1::Agent entry;
  entry.set_name("a");
  entry.mutable_generator()->mutable_min()->add_values(min);
  entry.mutable_generator()->mutable_max()->add_values(max);
  entry.mutable_generator()->mutable_cost()->mutable_quadratic()->add_values(quadratic);
  return entry;
}

// The amounts of one pool.
inline runtime::Amounts InPeriods(const std::vector<int64_t>& values) {
  return runtime::Amounts::FromEntries({.periods = static_cast<int>(values.size())}, values);
}

// Version 1 of ledger 1. `neighbours` are by edge, and every incarnation is 1.
inline v1::Assignment TestAssignment(const std::vector<int64_t>& grant,
                                     const std::map<uint64_t, std::string>& neighbours) {
  auto assignment = FromText<v1::Assignment>("ledger: 1 incarnation: 1 version: 1 active: true");
  *assignment.mutable_terms() = TestTerms();
  assignment.mutable_terms()->set_periods(static_cast<int>(grant.size()));
  runtime::Fill(assignment.mutable_grant(), grant);
  for (const auto& [edge, name] : neighbours) {
    v1::Assignment::Neighbour& neighbour = *assignment.add_neighbours();
    neighbour.set_edge(edge);
    neighbour.set_name(name);
    neighbour.set_incarnation(1);
  }
  return assignment;
}

// What a Context refers to, for an agent that has been vouched for and whose links are up.
struct TestParts {
  TestParts(std::string own_name, const v1::Agent& entry, const v1::Assignment& assignment)
      : name(std::move(own_name)),
        device(QuantisedDevice::Make(entry, assignment.terms()).value()),
        links(ledger, AgentIdentity{.name = name, .session = 1, .incarnation = 1}.Header(), ""),
        random(name.front()),
        context{name, ledger, device, links, random, work, runtime::Timing(assignment.terms())} {
    ledger.Adopt(assignment);
    links.FollowAssignment(kTestStart);
    links.Vouch();
  }

  // The messages that have become due since the last call.
  std::vector<v1::Envelope> Flush(runtime::Time now) {
    std::vector<runtime::Outgoing> sends;
    links.Flush(now, std::nullopt, sends);
    std::vector<v1::Envelope> envelopes;
    envelopes.reserve(sends.size());
    for (runtime::Outgoing& sent : sends) envelopes.push_back(std::move(sent.envelope));
    return envelopes;
  }

  std::string name;
  Ledger ledger;
  QuantisedDevice device;
  Links links;
  math::Random random;
  WorkCounts work;
  Context context;
};

// The name of a clearing message's step, such as "tally". Empty if it has none.
inline std::string StepOf(const v1::ClearingMessage& message) {
  const auto* field = v1::ClearingMessage::descriptor()->FindFieldByNumber(message.step_case());
  return field == nullptr ? "" : std::string(field->name());
}

}  // namespace evenkeel::agent

#endif  // EVENKEEL_TESTS_PROTOCOL_AGENT_FIXTURE_H_
