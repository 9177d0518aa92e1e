#pragma once

#include <functional>

#include "discrete/system.hpp"

/// What triangles add to the equations. Order 1 takes Robin conditions and barriers by the rule at
/// the vertices, which keeps second order and adds no positive coupling, however large the
/// coefficient. Higher orders need the true integrals.
namespace anisotet {

/// A coupling of two nodes, which carries its weight times their difference.
struct Link {
  std::size_t triangle;
  Index a, b;
  double weight;
};
using LinkVisitor = std::function<void(const Link&)>;

/// The flow along the triangles that conduct.
void for_each_fracture_link(const Mesh& mesh, const Space& space, const Problem& problem,
                            const LinkVisitor& visit);

/// The flow across barriers.
void for_each_barrier_link(const Mesh& mesh, const Space& space, const Problem& problem,
                           const LinkVisitor& visit);

/// Lists the system's exchanges, notes their values, and visits any links that go with them.
void add_robin_terms(System& system, const LinkVisitor& visit);

}  // namespace anisotet
