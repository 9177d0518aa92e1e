#pragma once

#include <map>
#include <optional>
#include <vector>

#include "fem/linear/laplacian.hpp"
#include "fem/problem.hpp"

namespace anisotet {

/// A Robin condition at one vertex: weight * (u - value) flows out.
struct Exchange {
  Index vertex;
  int tag;
  double weight, value;
};

struct RateWell {
  Index vertex;  ///< Any one of its vertices.
  double rate;
};

/// A place where a source or an inflow is positive, and one where it is negative.
struct Signs {
  std::optional<Vec3> positive, negative;

  void note(double value, const Vec3& place) {
    if (value > 0 && !positive) positive = place;
    if (value < 0 && !negative) negative = place;
  }
  void merge(const Signs& later) {
    if (!positive) positive = later.positive;
    if (!negative) negative = later.negative;
  }
};

/// What sources and inflows bring to each vertex.
struct Loads {
  std::vector<double> at_vertex;
  double source = 0;             ///< The integral of f.
  std::map<int, double> inflow;  ///< By surface tag.
  Signs source_signs, inflow_signs;
};

/// The P1 equations of a problem on all vertices of a mesh, before any is eliminated.
struct System {
  Laplacian matrix;  ///< Its leak is the weights of the exchanges.
  std::vector<Exchange> exchanges;
  Loads loads;
  /// For each vertex, the surface or line of the problem that sets u there, or null.
  std::vector<const Surface*> holder;
  /// A vertex whose value is given has no unknown, and those of a well share one.
  Grouping unknowns;
  std::map<int, RateWell> wells;  ///< By Surface::well.

  bool is_given(std::size_t v) const { return unknowns.group[v] == kNone; }
};

/// The problem must outlive the result.
System assemble(const Mesh& mesh, const Problem& problem);

/// The parts of `assemble`.
Laplacian stiffness_matrix(const Mesh& mesh, const Problem& problem);
Loads integrate_loads(const Mesh& mesh, const Problem& problem);

}  // namespace anisotet
