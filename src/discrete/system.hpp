#pragma once

#include <map>
#include <memory>
#include <optional>
#include <vector>

#include "algebra/laplacian.hpp"
#include "discrete/loads.hpp"
#include "model/problem.hpp"
#include "space/constraints.hpp"
#include "space/dissection.hpp"
#include "space/quadrature.hpp"
#include "space/space.hpp"

namespace anisotet {

class PointTerms;

/// A Robin condition at one node: weight * (u - value) flows out.
struct Exchange {
  Index node;
  int tag;
  double weight, value;
};

struct RateWell {
  Index node;  ///< The first of its nodes.
  double rate;
};

/// What a system's matrix holds.
enum class Assembly {
  whole,
  /// The tetrahedra are left to the caller, who saves their memory. Loads are taken at other points
  /// than in a whole system, so that the two differ by the error of the quadrature as well.
  surfaces,
};

/// The assembled terms of a problem on all nodes of a mesh, before any is eliminated.
struct System {
  /// The mesh and the problem must outlive it.
  System(const Mesh& on, const Problem& posed, int order, Assembly assembly = Assembly::whole);

  const Mesh& mesh;
  const Problem& problem;
  const Traits traits;  ///< Of the problem, when it was made.
  Space space;
  /// Null unless the problem is pointwise. The matrix then has no tetrahedra, and no loads and no
  /// exchanges depend on u.
  std::shared_ptr<PointTerms> terms;
  std::map<int, Index> drain_nodes;  ///< By tag. They follow those of the space.
  /// By Surface::well, on a spread mesh: one more node for each well of fixed rate, on all ranks.
  std::map<int, Index> hub_nodes;
  Halo halo;                   ///< Of the nodes. Loads and exchanges are at their owners.
  Laplacian matrix;            ///< Its leak is the weights of the exchanges, and the uptake.
  Laplacian surfaces;          ///< Of a whole system above order 1: all of it but the tetrahedra.
  bool may_factorise = false;  ///< As that of a LinearSystem.
  std::shared_ptr<const Dissection> dissection;  ///< If so, unless it is spread.
  std::vector<Exchange> exchanges;
  Loads loads;
  std::vector<bool> is_used;  ///< False for a vertex of no element.
  /// For each node, the surface or line of the problem that sets u there, or null.
  std::vector<const Surface*> holder;
  /// The nodes of a well are tied. The unknowns of the vertices and the drains come first.
  Constraints constraints;
  /// The vertices that no condition holds, but that fix the level under a mean gradient.
  std::vector<std::pair<Index, double>> pins;
  ValueRange data;  ///< Of the given values, and of the levels that exchanges draw u towards.
  std::map<int, RateWell> wells;  ///< By Surface::well.

  std::size_t size() const { return space.size(mesh) + drain_nodes.size() + hub_nodes.size(); }
  /// Or a hub.
  bool is_drain(std::size_t node) const { return node >= space.size(mesh); }
  /// For a problem whose sources and conditions have changed, but not its matrix.
  void update_data(Assembly assembly = Assembly::whole);
  const Grouping& unknowns() const { return constraints.unknowns(); }
  bool is_given(std::size_t node) const { return constraints.is_fixed(node); }
};

/// Where a system takes the source and the exchange of its regions.
Rule<4> load_rule(const System& system, Assembly assembly);

/// The steps by which a system is made, in their order.
void integrate_loads(System& system, Assembly assembly);
void assemble_matrix(System& system, Assembly assembly);
void interpolate_given_values(System& system, Assembly assembly);

/// Over all ranks.
template <class T>
T merged_on(const System& system, const T& own) {
  return system.halo.team().merged(own, [](T& all, const T& later) { all.merge(later); });
}

}  // namespace anisotet
