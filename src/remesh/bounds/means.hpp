#pragma once

#include <span>
#include <vector>

#include "remesh/bounds/couplings.hpp"

namespace anisotet::remeshing {

/// A field near its bounds. It follows changes to the mesh by local Gauss-Seidel steps, held
/// within the bounds, so that only the vertices that cause a violation show one.
class Means {
 public:
  Means(const Part& part, const MeanBounds& bounds, std::vector<double> values);

  bool was_violated(Index v) const;
  bool is_fixed(Index v) const { return couplings_.is_fixed(v); }

  /// Must come before the first change around the vertex.
  void prepare(Index v);
  /// For a vertex made on the edge ab.
  void inherit(Index v, Index a, Index b);

  /// Brings the values of these vertices up to date. Returns the sum of their risks.
  double settle(std::span<const Index> vertices);
  /// Takes back the last settle().
  void unsettle();

  /// As of the last settle(): zero if the mean is safely within bounds, and growing with the
  /// logarithm of the pull beyond them.
  double risk(Index v) const { return states_[v].risk; }
  /// Whether, as of the last settle(), the mean is out of bounds or nearly so.
  bool is_critical(Index v) const;
  /// The distance to the nearer bound.
  double headroom(Index v) const;

  /// The pull beyond the nearer bound less the pull within: what a change should lower.
  double net_pull(Index v);
  /// The neighbour that pulls hardest beyond the bound.
  Index culprit(Index v);

  double given(Index v) const { return given_[v]; }
  double value(Index v) const { return states_[v].value; }

 private:
  struct State {
    double value = 0;
    double load = 0;  ///< The source term, found from the given values.
    double risk = 0;
    bool prepared = false;
  };
  struct Pulls {
    double within = 0, beyond = 0, floor = 0, strongest = 0;
    Index culprit = kNone;
  };
  Pulls pulls(Index v, const Row& row) const;
  double bounded(double value) const;

  const MeanBounds& bounds_;
  Couplings couplings_;
  std::vector<double> given_;
  std::vector<State> states_;
  std::vector<std::pair<Index, State>> before_settling_;
  std::vector<Row> rows_;
  Row row_;
};

}  // namespace anisotet::remeshing
