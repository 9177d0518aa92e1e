#pragma once

#include "model/problem.hpp"

namespace anisotet {

/// What the error of standing a tube for a well is kept small against.
struct ReachLimits {
  double tolerance = 0.01;
  std::optional<double> earliest{};  ///< In time: how soon after a change results are wanted.
  std::vector<Vec3> probes{};        ///< Within a tube, u lacks the well's own peak.
};

/// Makes each tube and disc as wide as the faces, wells and probes around it allow, so that it
/// takes few elements. Returns the wells that draw only through discs, of which one cannot be
/// narrow enough.
std::set<int> fit_reaches(const Mesh& mesh, const ReachLimits& limits, Problem& problem);

/// Gives the tubes and discs the reaches and the segments that they have in a slightly different
/// problem.
void keep_reaches(const Problem& like, Problem& problem);

/// Whether a place is so near a line that not even the narrowest tube leaves it outside.
bool is_within_a_drain(const Problem& problem, const Vec3& p);

}  // namespace anisotet
