#include "wells/tube_values.hpp"

#include "wells/tube_part.hpp"

namespace anisotet {

TubeValues::TubeValues(const Problem& problem, const MeshFunction& u) : problem_(problem), u_(u) {
  for (const DrainedElement& drained : drained_elements(u.mesh(), problem)) {
    if (problem.drains.at(drained.drain).kind == Drain::Kind::tube)
      drained_.emplace(drained.element, drained);
  }
}

double TubeValues::around_well(std::size_t tet, const Vec3& place, double value) const {
  for (auto [at, end] = drained_.equal_range(Index(tet)); at != end; ++at) {
    const DrainedElement& drained = at->second;
    const Drain& drain = problem_.drains.at(drained.drain);
    for (const Index k : drained.segments) {
      const TubePart tube(u_.mesh(), problem_, drain, drained, k);
      const Vec3 offset = place - tube.segment.from;
      const double along = std::clamp(tube.section.place(offset).z / tube.length, 0.0, 1.0);
      const double reach = std::lerp(tube.reach[0], tube.reach[1], along),
                   distance = tube.section.distance(offset);
      if (distance >= reach || tube.beyond(0, offset) > 0 || tube.beyond(1, offset) > 0) continue;
      const double well = value_of_drain(problem_, u_, drained.drain);
      return well + (value - well) * share_around_hole(distance, reach, tube.radius, drain.skin);
    }
  }
  return value;
}

}  // namespace anisotet
