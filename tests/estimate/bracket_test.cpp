#include "estimate/bracket.hpp"

#include <gtest/gtest.h>

#include "estimate/problems.hpp"

namespace anisotet::estimate_cases {
namespace {

BracketOrReason found_for(const Posed& posed, int order) {
  const auto cut = cut_at_barriers(posed.mesh, posed.problem);
  const Mesh& mesh = cut ? cut->mesh : posed.mesh;
  return flow_bracket(mesh, posed.problem,
                      solve_diffusion(mesh, posed.problem, {}, of_order(order)));
}

Bracket bracket_for(const Posed& posed, int order) {
  return found_for(posed, order).bracket.value_or(Bracket{kInfinity, -kInfinity});
}

TEST(Bracket, HoldsASingularFlowAndClosesOnIt) {
  for (const int order : {1, 2}) {
    const Bracket coarse = bracket_for(electrodes(4), order),
                  fine = bracket_for(electrodes(8), order);
    EXPECT_TRUE(coarse.lower < fine.lower && fine.lower < 1);
    EXPECT_TRUE(1 < fine.upper && fine.upper < coarse.upper);
    // At the edge of an electrode the error halves with the size.
    EXPECT_NEAR((coarse.upper - coarse.lower) / (fine.upper - fine.lower), 2, 0.3);
  }
}

TEST(Bracket, IsTightForAFractureInParallelAndABarrierInSeries) {
  Posed along = cube_with_sheet(4, [](const Vec3& p) { return p.z == 0.5; });
  along.problem.surfaces[kInner].conductance = 30;
  Posed across = cube_with_sheet(4, [](const Vec3& p) { return p.x == 0.5; });
  across.problem.surfaces[kInner].transmissibility = 0.25;
  for (const auto& [posed, flow] : {std::pair{&along, 31.0}, {&across, 0.2}}) {
    const Bracket bracket = bracket_for(*posed, 2);
    EXPECT_TRUE(bracket.lower <= flow && flow <= bracket.upper);
    EXPECT_LT(bracket.upper - bracket.lower, 1e-8 * flow);
  }
}

TEST(SlowBracket, OfACoarseMeshHoldsThatOfAFineOneForSheetsThatEndInTheRock) {
  const auto inside = [](double x) { return x >= 0.25 && x <= 0.75; };
  for (const bool blocks : {false, true}) {
    const auto bracket = [&](int cells) {
      Posed posed = cube_with_sheet(cells, [&](const Vec3& p) {
        return (blocks ? p.x == 0.5 && inside(p.z) : p.z == 0.5 && inside(p.x)) && inside(p.y);
      });
      posed.problem.surfaces[kInner].conductance = blocks ? 1e-3 : 2;
      if (blocks) posed.problem.surfaces[kInner].transmissibility = 0.1;
      return bracket_for(posed, 2);
    };
    // The meshes are nested, so each limit can only improve.
    const Bracket coarse = bracket(4), fine = bracket(12);
    EXPECT_TRUE(coarse.lower < fine.lower && fine.lower < fine.upper && fine.upper < coarse.upper);
    // Rayleigh: a conductor raises the flow above that of the bare cube, and a barrier lowers it.
    EXPECT_TRUE(blocks ? fine.upper < 1 : fine.lower > 1);
  }
}

TEST(Bracket, SaysWhyItGivesNone) {
  const auto reason = [](const std::function<void(Problem&)>& change) {
    Posed posed = cube_with_sheet(2, [](const Vec3&) { return false; });
    change(posed.problem);
    const BracketOrReason found = found_for(posed, 1);
    return found.bracket ? "" : found.why_none;
  };
  EXPECT_EQ(reason([](Problem& p) { p.materials[1].source.constant = 1; }), "there is a source");
  EXPECT_EQ(reason([](Problem& p) { p.surfaces[kYmin] = held_at(0); }),
            "different given values touch");
  EXPECT_EQ(reason([](Problem& p) { p.surfaces[kXmax] = held_at(1); }),
            "the flow is not between just two fixed values");
  EXPECT_EQ(reason([](Problem& p) {
              p.materials[1].diffusion = [](const Vec3& at) { return isotropic(1 + at.x); };
            }),
            "D varies within elements");
}

}  // namespace
}  // namespace anisotet::estimate_cases
