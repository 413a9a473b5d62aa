#include "solver/fit/rows/local_run.h"

#include <algorithm>
#include <utility>

#include "solver/fit/rows/peer.h"
#include "solver/fit/rows/shared_memory.h"
#include "solver/fit/thread_pool.h"

namespace evenkeel::math::rows {
namespace {

void ForEach(ThreadPool& thread_pool, size_t count, absl::FunctionRef<void(int)> work) {
  thread_pool.Run([&](int part) {
    const auto [first, end] = thread_pool.Share(count, part);
    for (int item = first; item < end; ++item) work(item);
  });
}

// Returns, for agent a and its k-th neighbour, the index of a among that neighbour's neighbours. It
// relies on neighbours being listed in ascending order.
std::vector<std::vector<int>> ReverseIndices(const Graph& graph) {
  std::vector<std::vector<int>> indices(graph.size());
  std::vector<int> met(graph.size());
  for (int agent = 0; agent < graph.size(); ++agent) {
    indices[agent].resize(graph.Degree(agent));
    for (int k = 0; k < graph.Degree(agent); ++k)
      indices[agent][k] = met[graph.Neighbour(agent, k)]++;
  }
  return indices;
}

// The method `auto`. In one round each end of each edge moves once. The agents of one colour share
// no edge, so they move in parallel, one colour after another.
class AutoRun final : public LocalRun {
 public:
  AutoRun(const Shards& shards, const Graph& graph, Meter& meter, int threads)
      : graph_(graph),
        meter_(meter),
        thread_pool_(ThreadPool::SizeFor(shards.entries(), threads)),
        reverse_indices_(ReverseIndices(graph)),
        moves_(graph.size()) {
    const std::vector<int> colours = Colours(graph);
    groups_.resize(std::ranges::max(colours) + 1);
    for (int agent = 0; agent < graph.size(); ++agent) {
      peers_.emplace_back(shards[agent], graph, colours, agent);
      groups_[colours[agent]].push_back(agent);
    }
  }

  Reached Advance(const Goal& goal) override {
    std::vector<char> calm(peers_.size());
    for (const std::vector<int>& group : groups_) {
      ForEach(thread_pool_, group.size(),
              [&](int item) { calm[group[item]] = Work(group[item], goal); });
      for (const int agent : group) Deliver(agent);
    }
    return std::ranges::count(calm, 0) == 0 ? Reached::kCalm : StepsReached(goal);
  }

  int64_t steps() const override { return peers_.front().steps(); }

  std::vector<std::vector<double>> Estimates() const override {
    std::vector<std::vector<double>> estimates;
    estimates.reserve(peers_.size());
    for (const Peer& peer : peers_) estimates.push_back(peer.estimate());
    return estimates;
  }

 private:
  // Makes the agent's moves. Returns whether it had met the goal before it made them.
  bool Work(int agent, const Goal& goal) {
    Peer& peer = peers_[agent];
    if (peer.NeedsRefit(goal.unrest)) peer.Refit();
    const bool calm = peer.Calm(goal.unrest);
    for (int k = 0; k < graph_.Degree(agent) && !peer.Spent(k); ++k) {
      moves_[agent].push_back(peer.Make(k));
    }
    return calm;
  }

  void Deliver(int agent) {
    for (int k = 0; k < std::ssize(moves_[agent]); ++k) {
      peers_[graph_.Neighbour(agent, k)].Take(reverse_indices_[agent][k], moves_[agent][k]);
      meter_.Moved(peers_[agent].edges()[k].moves, moves_[agent][k]);
    }
    moves_[agent].clear();
  }

  const Graph& graph_;
  Meter& meter_;
  ThreadPool thread_pool_;
  const std::vector<std::vector<int>> reverse_indices_;
  std::deque<Peer> peers_;
  // The agents of each colour.
  std::vector<std::vector<int>> groups_;
  // The moves that are still to be delivered, by sender and edge.
  std::vector<std::vector<Move>> moves_;
};

// The methods of averaging.h.
class RoundsRun final : public LocalRun {
 public:
  RoundsRun(const Shards& shards, const Graph& graph, Meter& meter, int threads)
      : shards_(shards),
        graph_(graph),
        meter_(meter),
        thread_pool_(ThreadPool::SizeFor(shards.entries(), threads)),
        offers_(graph.size()),
        heard_(graph.size()),
        replies_(graph.size()) {
    for (int agent = 0; agent < graph.size(); ++agent) {
      agents_.emplace_back(shards[agent], graph, agent);
      heard_[agent].resize(graph.Degree(agent));
      replies_[agent].resize(graph.Degree(agent));
    }
  }

  Reached Advance(const Goal& goal) override {
    const int64_t round = steps();
    if (round >= goal.steps) return Reached::kSteps;
    const uint32_t oracle = OracleDraw(shards_.settings().seed, round, shards_[0].size());
    ForEach(thread_pool_, agents_.size(),
            [&](int i) { offers_[i] = agents_[i].OfferIn(round, oracle); });
    for (int agent = 0; agent < graph_.size(); ++agent) Exchange(agent, round);
    ForEach(thread_pool_, agents_.size(),
            [&](int i) { agents_[i].Step(offers_[i], heard_[i], replies_[i]); });
    return StepsReached(goal);
  }

  int64_t steps() const override { return agents_.front().state().round; }

  std::vector<std::vector<double>> Estimates() const override {
    std::vector<std::vector<double>> estimates;
    estimates.reserve(agents_.size());
    for (const Averager& agent : agents_) estimates.push_back(agent.state().TimeAverage());
    return estimates;
  }

 private:
  void Exchange(int agent, int64_t round) {
    const uint32_t index = offers_[agent].index;
    meter_.Offered(round, offers_[agent], graph_.Degree(agent));
    for (int k = 0; k < graph_.Degree(agent); ++k) {
      const int neighbour = graph_.Neighbour(agent, k);
      heard_[agent][k] = offers_[neighbour];
      if (shards_.settings().method != Method::kAveragingAsync) continue;
      replies_[agent][k] = agents_[neighbour].ReplyIn(round, index);
      meter_.Replied(round, {index, {replies_[agent][k]}});
    }
  }

  const Shards& shards_;
  const Graph& graph_;
  Meter& meter_;
  ThreadPool thread_pool_;
  std::deque<Averager> agents_;
  std::vector<Offer> offers_;
  // The offers and the replies that each agent has received, by agent and neighbour.
  std::vector<std::vector<Offer>> heard_;
  std::vector<std::vector<double>> replies_;
};

}  // namespace

Shards::Shards(const Dataset& data, std::span<const int> row_counts, Settings settings)
    : settings_(std::move(settings)), entries_(data.matrix.values.size()) {
  int first = 0;
  for (const int count : row_counts) {
    const auto labels = data.labels.begin() + first;
    parts_.push_back({data.matrix.RowRange(first, first + count), {labels, labels + count}});
    whole_.Add(Census::Of(parts_.back(), settings_.fit));
    first += count;
  }
  for (const Dataset& part : parts_) shards_.emplace_back(part, settings_, whole_);
}

std::vector<int> EvenRowCounts(int rows, int agents) {
  std::vector<int> counts(agents);
  for (int64_t i = 0; i < agents; ++i) counts[i] = (i + 1) * rows / agents - i * rows / agents;
  return counts;
}

std::unique_ptr<LocalRun> LocalRun::Make(const Shards& shards, const Graph& graph, Meter& meter,
                                         int threads) {
  const Method method = shards.settings().method;
  if (method == Method::kPscd) return MakePscdRun(shards);
  if (method == Method::kPscdStar) return MakeStarRun(shards, threads);
  if (method == Method::kAuto) return std::make_unique<AutoRun>(shards, graph, meter, threads);
  return std::make_unique<RoundsRun>(shards, graph, meter, threads);
}

}  // namespace evenkeel::math::rows
