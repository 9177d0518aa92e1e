#pragma once

#include "algebra/coupled_rows.hpp"
#include "discrete/system.hpp"
#include "discrete/verdict.hpp"

namespace anisotet {

/// A solution that stands, in a form that another mesh, another team of ranks or another run can
/// take over: it needs no numbering of nodes.
struct State {
  /// The cell fields of `mesh`. They hold the coefficients of u, those of its estimated error at
  /// the next order if that is known, the number of each element's part, and any curving.
  static constexpr const char *kValues = "u", *kErrors = "error", *kParts = "part",
                              *kShapes = "shape";

  /// A connected part of the domain.
  struct Part {
    double level = 0;    ///< At or near the least u in it.
    double content = 0;  ///< Above that.
    double capacity = 0;
  };

  double time = 0;
  std::vector<Part> parts;
  std::vector<double> drains;  ///< u at each.
  ValueRange range;            ///< Of u.
  ValueBounds bounds;          ///< From all data up to now.
  Mesh mesh;                   ///< Cut at the barriers.
  /// For each drain, if errors are known: that of its u, times what it stores.
  std::vector<double> drain_errors{};
};

/// For the vertices.
ConnectedParts parts_of_mesh(const Mesh& mesh);

/// For all nodes of a space, from those of its vertices.
ConnectedParts parts_of_nodes(ConnectedParts parts, const Mesh& mesh, const Space& space);

/// Without a time or bounds. `held` is what each node of the system holds for a unit of u, and
/// `contents` what it has, unless that is their product.
State state_of(const System& system, std::span<const double> u, std::span<const double> held,
               const std::optional<MeshFunction>& error, std::span<const double> contents = {});

}  // namespace anisotet
