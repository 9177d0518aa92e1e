#pragma once

#include <algorithm>
#include <functional>
#include <vector>

#include "casefile/scope.hpp"
#include "geometry/true_surface.hpp"
#include "mesh/function_cut.hpp"
#include "mesh/range_search.hpp"

namespace anisotet {

/// Of a smooth formula.
Wire zeros_of(const Formula& formula);

/// The borders of the expressions along which a mesh has been cut.
class Borders {
 public:
  /// Cuts along those of a `where`, in the elements that count, unless `is_wanted` turns one down.
  /// Returns whether that has changed the mesh.
  bool cut(const Entry& where, const Scope& scope, const std::function<bool(std::size_t)>& counts,
           Mesh& mesh, const std::function<bool(const Coefficient<double>&)>& is_wanted = {});

  bool empty() const { return functions_.empty(); }
  /// Their smooth pieces. Some may be no part of any border.
  const std::vector<Wire>& pieces() const { return pieces_; }

  /// The point that is to decide on an element of the cut mesh. Its centre can lie between a facet
  /// and the curved border.
  template <std::size_t N>
  Vec3 site_in(const std::array<Vec3, N>& corners) const;

  /// The piece that a face between the sides stands for. kNone if that is flat, or there is none.
  Index curved_piece_at(const std::array<Vec3, 3>& face, double extent) const;

  /// Whether an element has a corner on one, so that it may be curved across it.
  template <std::size_t N>
  bool touches_curved_piece(const std::array<Vec3, N>& corners) const {
    const double near = 0.1 * norm(box_of(corners).size());
    return std::ranges::any_of(pieces_, [&](const Wire& piece) {
      return !piece.is_flat && std::ranges::any_of(corners, [&](const Vec3& p) {
        return std::abs(piece.sheet(p).distance) < near;
      });
    });
  }

 private:
  std::vector<Coefficient<double>> functions_;
  std::vector<Wire> pieces_;
};

}  // namespace anisotet
