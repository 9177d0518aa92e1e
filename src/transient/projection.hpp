#pragma once

#include "mesh/locator.hpp"
#include "transient/projector.hpp"
#include "transient/state.hpp"

namespace anisotet {

/// The projection of the initial values. With `keep_range` it has no new extremum. `richer` is the
/// system of the next order, if the error is wanted.
Projection project_initial(const Equations& onto, const Coefficient<double>& initial,
                           const System* richer, bool keep_range);

/// Takes a state over onto another mesh of its domain. The arguments must outlive it.
class Transfer {
 public:
  Transfer(const State& state, const Mesh& onto);

  /// The factors, at the vertices, by which each part of the new mesh has the capacity that it had.
  /// Otherwise a constant could not keep its content. Empty if all are one but for rounding.
  std::vector<double> capacity_factors(const Equations& onto) const;

  /// As project_initial. Each part keeps its content.
  Projection project(const Equations& onto, const System* richer, bool keep_range) const;

 private:
  const Field* field(const char* name) const;
  void match_parts();
  void restore_content(const Equations& onto, Projector& made) const;

  const State& state_;
  const Mesh& onto_;
  std::optional<Mesh> borrowed_;  ///< What lies around this rank's elements, with its curving.
  const Mesh& earlier_;
  Locator locator_;
  std::vector<Index> holders_;  ///< For each new tetrahedron, the earlier one that has its centre.
  ConnectedParts parts_;        ///< Of the new vertices. Parts that either mesh joins are one.
  std::vector<State::Part> earlier_parts_;  ///< For each of those.
};

}  // namespace anisotet
