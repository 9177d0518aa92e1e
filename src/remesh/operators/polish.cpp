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
template <class Change>
bool pays_after_smoothing(Part& part, const Change& change) {
  thread_local std::vector<Index> touched;
  part.begin_trial();
  const bool changed = change();
  if (changed) part.find_touched(touched);
  for (int sweep = 0; changed && sweep < tuning::kPolishSweeps; ++sweep) {
    // The newest vertex comes first in the list, and is the furthest from its best place.
    for (const Index v : touched) {
      if (!part.is_open(v)) continue;
      move_vertex(part, v);
      if (v == touched[0]) reconnect_around(part, v);
    }
  }
  const bool keep = changed && part.trial_cost() < -tuning::kLeastPolishGain;
  ++part.counts[Operator::polish].tried;
  part.counts[Operator::polish].done += keep;
  part.end_trial(keep);
  return keep;
}

bool improve(Part& part, const Cell<4>& tet) {
  const Limits limits{.shortest = tuning::kPolishShortest,
                      .longest = tuning::kPolishLongest,
                      .distortion = tuning::kPolishWorsening * tet.distortion};
  for (const auto& ends : kTetEdges) {
    Index a = tet.v[ends[0]], b = tet.v[ends[1]];
    if (!part.is_open(a)) std::swap(a, b);
    if (!part.is_open(a)) continue;
    const double length = part.length(a, b);
    const auto swap = [&] {
      return swap_edge(part, a, b, cost(limits.distortion), limits.longest);
    };
    const auto split = [&] { return split_edge(part, a, b, limits) != kNone; };
    const auto collapse = [&] { return collapse_edge(part, a, b, limits) != kNone; };
    if (length < tuning::kPolishCollapseBelow && pays_after_smoothing(part, collapse)) return true;
    if (length > tuning::kPolishCollapseBelow && pays_after_smoothing(part, swap)) return true;
    if (length > tuning::kPolishSplitAbove && pays_after_smoothing(part, split)) return true;
  }
  return false;
}

}  // namespace

void polish_worst(Part& part) {
  std::vector<Cell<4>> poor;
  for (Index t = 0; t < part.tets.end(); ++t) {
    if (!part.tets.in_use(t) || part.tets[t].distortion < tuning::kPoor) continue;
    const auto is_due = [&](Index v) {
      return part.is_open(v) && (part.nodes[v].pending & kPolish);
    };
    if (std::ranges::any_of(part.tets[t].v, is_due)) poor.push_back(part.tets[t]);
  }
  std::ranges::stable_sort(poor, std::greater(), &Cell<4>::distortion);
  poor.resize(std::min(poor.size(), tuning::kFewestToPolish +
                                        std::size_t(tuning::kShareToPolish * part.tets.end())));

  for (const Cell<4>& tet : poor) {
    const Index t = part.tets.find(tet.v[0], tet.v[1], tet.v[2], tet.v[3]);
    if (t == kNone || part.tets[t].distortion < tuning::kPoor) continue;
    for (const Index v : tet.v) part.take_pending(v, kPolish);
    improve(part, tet);
  }
}

}  // namespace anisotet::remeshing
