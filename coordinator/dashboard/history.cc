#include "coordinator/dashboard/history.h"

#include <algorithm>
#include <map>
#include <span>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "solver/scenario/enum_text.h"

namespace evenkeel::dashboard {
namespace {

// Even if the cost and the gap stand still, a sample is taken this often, in seconds, to show
// traffic.
constexpr double kSampleInterval = 1;

v1::Overview::Sample SampleOf(const v1::Result& result, double time) {
  v1::Overview::Sample sample;
  sample.set_time(time);
  if (result.has_objective()) sample.set_cost(result.objective());
  if (result.has_gap()) sample.set_gap(result.gap());
  sample.set_messages(result.counts().messages());
  sample.set_bytes(result.counts().bytes());
  return sample;
}

}  // namespace

std::set<std::pair<std::string, std::string>> CutLinks(const v1::ClusterStatus& status) {
  std::set<std::pair<std::string, std::string>> links;
  for (const v1::MemberStatus& member : status.members()) {
    for (const std::string& other : member.unheard())
      links.insert(std::minmax(member.name(), other));
  }
  return links;
}

void History::Note(const v1::ClusterStatus& status, double time) {
  const v1::Result& result = status.result();
  const v1::Overview::Sample sample = SampleOf(result, time);
  if (samples_.empty() || time >= samples_.back().time() + kSampleInterval ||
      sample.cost() != samples_.back().cost() || sample.gap() != samples_.back().gap()) {
    AddSample(sample);
  }
  NoteMembers(status, time);
  NoteLinks(status, time);
  if (std::exchange(over_cap_, status.over_cap()) != over_cap_) {
    AddEvent(time, over_cap_ ? "setpoints are over the cap" : "setpoints are under the cap again",
             over_cap_);
  }
  if (std::exchange(trouble_, status.trouble()) != trouble_ && !trouble_.empty()) {
    AddEvent(time, trouble_, true);
  }
  if (IsCertified(result.status())) certified_at_ = time;
  if (std::exchange(status_, result.status()) != status_ && status_ != v1::STATUS_WORKING) {
    AddEvent(time,
             absl::StrCat(scenario::EnumText(*v1::Status_descriptor(), status_),
                          result.reason().empty() ? "" : ": ", result.reason()),
             status_ == v1::STATUS_SHORTFALL || status_ == v1::STATUS_STOPPED);
  }
}

void History::NoteMembers(const v1::ClusterStatus& status, double time) {
  std::map<v1::MemberStatus::State, std::vector<std::string>> changed;
  absl::flat_hash_map<std::string, MemberPast> present;
  present.reserve(status.members_size());
  for (const v1::MemberStatus& member : status.members()) {
    const auto before = members_.extract(member.name());
    const auto [entry, fresh] =
        present.try_emplace(member.name(), before ? before.mapped() : MemberPast());
    MemberPast& known = entry->second;
    if (!fresh || std::exchange(known.state, member.state()) == known.state) continue;
    changed[known.state].push_back(member.name());
    if (known.state == v1::MemberStatus::STATE_SILENT) ++known.silences;
  }
  for (const auto& [state, names] : changed) {
    AddEventOf(
        names, scenario::EnumText(*v1::MemberStatus::State_descriptor(), state), time,
        state != v1::MemberStatus::STATE_RUNNING && state != v1::MemberStatus::STATE_WAITING);
  }
  std::vector<std::string> gone;
  gone.reserve(members_.size());
  for (const auto& [name, known] : members_) gone.push_back(name);
  std::ranges::sort(gone);
  AddEventOf(gone, "left", time, false);
  members_ = std::move(present);
}

void History::NoteLinks(const v1::ClusterStatus& status, double time) {
  const std::set<Link> before = std::exchange(cut_, CutLinks(status));
  const auto only_in = [](const std::set<Link>& links, const std::set<Link>& others) {
    std::vector<std::string> names;
    for (const Link& link : links) {
      if (!others.contains(link)) names.push_back(absl::StrCat(link.first, " – ", link.second));
    }
    return names;
  };
  AddEventOf(only_in(cut_, before), "link down", time, true);
  AddEventOf(only_in(before, cut_), "link up", time, false);
}

void History::AddEventOf(const std::vector<std::string>& who, const std::string& what, double time,
                         bool warning) {
  constexpr size_t kMostNamed = 4;
  if (who.empty()) return;
  const size_t named = std::min(who.size(), kMostNamed);
  std::string text = absl::StrCat(what, ": ", absl::StrJoin(std::span(who).first(named), ", "));
  if (named < who.size()) absl::StrAppend(&text, " and ", who.size() - named, " more");
  AddEvent(time, std::move(text), warning);
}

void History::AddSample(const v1::Overview::Sample& sample) {
  samples_.push_back(sample);
  while (samples_.front().time() < sample.time() - window_) samples_.pop_front();
  if (samples_.size() <= kMostSamples) return;
  size_t index = 0;
  std::erase_if(samples_, [&](const auto&) {
    ++index;
    return index % 2 == 0 && index < kMostSamples / 2;
  });
}

void History::AddEvent(double time, std::string text, bool warning) {
  if (events_.size() == kMostEvents) events_.pop_front();
  v1::Overview::Event& event = events_.emplace_back();
  event.set_time(time);
  event.set_text(std::move(text));
  event.set_warning(warning);
}

void History::AddTo(v1::Overview& overview) const {
  overview.mutable_samples()->Add(samples_.begin(), samples_.end());
  overview.mutable_events()->Add(events_.begin(), events_.end());
  std::stable_sort(overview.mutable_events()->pointer_begin(),
                   overview.mutable_events()->pointer_end(),
                   [](const auto* a, const auto* b) { return a->time() < b->time(); });
  for (v1::Overview::Member& member : *overview.mutable_members()) {
    const auto known = members_.find(member.name());
    if (known != members_.end()) member.set_silences(known->second.silences);
  }
}

}  // namespace evenkeel::dashboard
