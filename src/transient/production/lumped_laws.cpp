#include "transient/production/lumped_laws.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "transient/tuning.hpp"

namespace anisotet {
namespace {

/// Makes the curves of one term, for a unit of the lumps' weights.
class CurveMaker {
 public:
  CurveMaker(const Problem& problem, double level) : problem_(problem), level_(level) {}

  std::vector<LawCurve::Part> parts_of(const Lump& lump, const Coefficient<double>& value,
                                       const Coefficient<double>* storage) const {
    std::vector<LawCurve::Part> parts;
    for (const auto& [place, weight] : lump.samples) {
      const double each = storage ? surrogate_storage(lump, problem_, place) : 1;
      parts.push_back({&value, storage, place, each > 0 ? weight / lump.weight / each : 0});
    }
    return parts;
  }

  std::shared_ptr<const LawCurve> curve_of(const Lump& lump, const Coefficient<double>& value,
                                           const Coefficient<double>* storage) {
    const std::optional<Blocks>& blocks = lump.law(problem_).blocks;
    const bool varies =
        value.varies.in_space ||
        (storage && (storage->varies.in_space || (blocks && blocks->storage.varies.in_space)));
    std::shared_ptr<const LawCurve>& shared = shared_[&value];
    if (varies || !shared)
      shared = std::make_shared<LawCurve>(parts_of(lump, value, storage), level_);
    return shared;
  }

 private:
  const Problem& problem_;
  double level_;
  std::map<const Coefficient<double>*, std::shared_ptr<const LawCurve>> shared_;
};

}  // namespace

StoringLaws::StoringLaws(const std::vector<Lump>& lumps, const Problem& problem,
                         const Timeline& timeline, double level, double ratio)
    : capacities(lumps.size()) {
  CurveMaker maker(problem, level);
  for (Index c = 0; c < std::ssize(lumps); ++c) {
    const Lump& lump = lumps[c];
    const Law& law = lump.law(problem);
    of_lumps.push_back(
        {maker.curve_of(lump, law.content, &law.storage), capacities[c] = lump.weight});
    is_linear &= of_lumps.back().curve->is_straight();
    if (!law.blocks) continue;
    std::vector<LawCurve::Part> parts =
        maker.parts_of(lump, law.blocks->content, &law.blocks->storage);
    double exchange = 0, storage = 0, felt = 0;
    for (LawCurve::Part& part : parts) {
      part.weight *= lump.weight;
      exchange += part.weight * law.blocks->exchange(part.place);
      storage += part.weight * law.blocks->storage(part.place);
      felt += part.weight * law.storage_felt(part.place, timeline.earliest);
    }
    if (!(storage > 0)) continue;
    prompt_share = std::min(prompt_share, felt / lump.weight);
    const double depth =
        tuning::kDepthOfBlocks * std::min(1.0, std::sqrt(exchange * timeline.earliest / storage));
    const BlockCells& cells = blocks
                                  .emplace_back(c, BlockCells({std::move(parts), level}, exchange,
                                                              law.blocks->are_slabs, depth, ratio))
                                  .second;
    block_cells += Eigen::Index(cells.size());
    is_linear &= cells.is_linear();
  }
  for (const Schedule& well : timeline.schedules) {
    std::vector<LawCurve::Part> parts;
    for (const int tag : well.outlet.lines) {
      const auto found = problem.drains.find(tag);
      if (found == problem.drains.end() || found->second.storage == 0) continue;
      const Drain& drain = found->second;
      const Vec3& place = drain.segments[0].from;
      parts.push_back({&drain.law.content, &drain.law.storage, place, drain.storage});
      content_of_wells +=
          drain.storage * (drain.law.content.is_zero()
                               ? level
                               : drain.law.content.at_all({&place, 1}, {&level, 1})[0]);
    }
    of_wells.push_back({std::make_shared<LawCurve>(std::move(parts), level), 1});
    is_linear &= of_wells.back().curve->is_straight() && well.non_darcy == 0;
  }
}

ConductingLaws::ConductingLaws(const std::vector<Lump>& lumps, const Problem& problem,
                               double level) {
  CurveMaker maker(problem, level);
  for (const Lump& lump : lumps) {
    mobilities_.push_back({maker.curve_of(lump, lump.law(problem).mobility, nullptr), 1});
    wells.push_back(lump.well);
  }
}

ConductingLaws::Excess ConductingLaws::at(const Column& rises, const Column& of_wells) {
  const Column zeros = Column::Zero(rises.size());
  Excess excess{zeros.array() - 1, zeros, zeros};
  for (Eigen::Index c = 0; c < rises.size(); ++c) {
    const auto add = [&](double rise, double share, double weight) {
      const HermiteCurve::Knot knot = mobilities_[c].at(rise);
      excess.values[c] += weight * knot.value;
      excess.by_own[c] += weight * (1 - share) * knot.slope;
      excess.by_well[c] += weight * share * knot.slope;
    };
    if (wells[c] == kNone) add(rises[c], 0, 1);
    for (const auto& [share, weight] : std::span(kWayIntoWell).first(wells[c] == kNone ? 0 : 3))
      add(std::lerp(rises[c], of_wells[wells[c]], share), share, weight);
  }
  return excess;
}

}  // namespace anisotet
