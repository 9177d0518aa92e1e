#include "remesh/operators/polish.hpp"

#include <algorithm>

#include "remesh/operators/collapse.hpp"
#include "remesh/operators/move.hpp"
#include "remesh/operators/reconnect.hpp"
#include "remesh/operators/split.hpp"
#include "remesh/operators/swap.hpp"
#include "remesh/tuning.hpp"

namespace anisotet::remeshing {
namespace {

/// Makes a change that may look bad at first, smooths around it, and keeps the whole if it pays.
/// `change` returns the vertex that is now furthest from its best place, or kNone if it has failed.
template <class Change>
bool pays_after_smoothing(Part& part, const Change& change) {
  thread_local std::vector<Index> touched;
  part.begin_trial();
  const Index newest = change();
  if (newest != kNone) {
    part.find_touched(touched);
    std::erase(touched, newest);
    touched.insert(touched.begin(), newest);
  }
  for (int sweep = 0; newest != kNone && sweep < tuning::kPolishSweeps; ++sweep) {
    for (const Index v : touched) {
      if (!part.is_open(v)) continue;
      move_vertex(part, v, usual_stride(part));
      if (v == newest) reconnect_around(part, v);
    }
  }
  const bool keep = newest != kNone && part.trial_cost() < -tuning::kLeastPolishGain;
  ++part.counts[Operator::polish].tried;
  part.counts[Operator::polish].done += keep;
  part.end_trial(keep);
  return keep;
}

enum class Search { usual, wide };

/// The usual search only makes changes that bring an edge nearer to unit length.
bool improve(Part& part, const Cell<4>& tet, Search search, bool may_split) {
  const bool wide = search == Search::wide;
  const Limits limits{.shortest = wide ? 0 : tuning::kPolishShortest,
                      .longest = wide ? tuning::kDireLongest : tuning::kPolishLongest,
                      .distortion = tuning::kPolishWorsening * tet.distortion};
  const double allowance = cost(limits.distortion);
  for (const auto& ends : kTetEdges) {
    Index a = tet.v[ends[0]], b = tet.v[ends[1]];
    if (!part.is_open(a)) std::swap(a, b);
    if (!part.is_open(a)) continue;
    const double length = part.length(a, b);
    const bool is_short = length < tuning::kPolishCollapseBelow;
    const auto swap = [&] { return swap_edge(part, a, b, allowance, limits.longest) ? a : kNone; };
    const auto split = [&] { return split_edge(part, a, b, limits); };
    const auto collapse = [&] { return collapse_edge(part, a, b, limits); };
    if ((wide || is_short) && pays_after_smoothing(part, collapse)) return true;
    if ((wide || !is_short) && pays_after_smoothing(part, swap)) return true;
    if (may_split && (wide || length > tuning::kPolishSplitAbove) &&
        pays_after_smoothing(part, split))
      return true;
  }
  for (int k = 0; wide && k < 4; ++k) {
    const auto swap = [&] {
      const Index t = part.tets.find(tet.v[0], tet.v[1], tet.v[2], tet.v[3]);
      const int opposite = part.tets[t].place_of(tet.v[k]);
      return swap_face(part, t, opposite, allowance, limits.longest) ? tet.v[k] : kNone;
    };
    if (pays_after_smoothing(part, swap)) return true;
  }
  return false;
}

/// The worst first.
std::vector<Cell<4>> poor_elements(const Part& part, double least) {
  std::vector<Cell<4>> poor;
  const auto is_due = [&](Index v) { return part.is_open(v) && (part.pending[v] & kPolish); };
  for (Index t = 0; t < part.tets.end(); ++t) {
    if (!part.tets.in_use(t) || part.tets[t].distortion < least) continue;
    if (std::ranges::any_of(part.tets[t].v, is_due)) poor.push_back(part.tets[t]);
  }
  std::ranges::stable_sort(poor, std::greater(), &Cell<4>::distortion);
  return poor;
}

}  // namespace

std::size_t polish_worst(Part& part, double least, double most_growth) {
  const std::vector<Cell<4>> poor = poor_elements(part, least);
  const double elements = part.tets.end(), most_nodes = (1 + most_growth) * part.nodes.size();
  const auto quota = tuning::kFewestToPolish + std::size_t(tuning::kShareToPolish * elements);
  const auto patience = tuning::kFewestInVain + std::size_t(tuning::kShareInVain * elements);
  const double harshness = part.aim.acute ? tuning::kAcuteHarshness : 1;
  // Where that many are dire, the metric does not fit the domain, and no search will change that.
  const auto dire = std::ranges::count_if(
      poor, [&](const Cell<4>& tet) { return tet.distortion > harshness * tuning::kDire; });
  const bool is_hopeless = double(dire) > tuning::kFewestInVain + tuning::kHopelessShare * elements;
  std::size_t taken = 0, in_vain = 0, rescued = 0;
  for (const Cell<4>& listed : poor) {
    const Index t = part.tets.find(listed.v[0], listed.v[1], listed.v[2], listed.v[3]);
    if (t == kNone || part.tets[t].distortion < least) continue;
    const Cell<4> tet = part.tets[t];
    const bool is_dire =
        !is_hopeless && (tet.distortion > harshness * tuning::kDire ||
                         (part.aim.inner_vertices && is_all_outer(part.nodes, tet)));
    if (is_dire ? in_vain > patience : ++taken > quota) continue;
    heed_stop();
    for (const Index v : tet.v) part.take_pending(v, kPolish);
    const bool may_split =
        part.nodes.size() < most_nodes || tet.distortion > harshness * tuning::kWorthAnyCount;
    const bool done = improve(part, tet, Search::usual, may_split) ||
                      (is_dire && improve(part, tet, Search::wide, may_split));
    (done ? rescued : in_vain) += is_dire;
  }
  return rescued;
}

}  // namespace anisotet::remeshing
