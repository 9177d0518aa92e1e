#pragma once

#include <array>
#include <map>
#include <mutex>
#include <optional>
#include <vector>

#include "mesh/box_tree.hpp"
#include "mesh/elements.hpp"

namespace anisotet {

struct Location {
  Index tet = kNone;
  std::array<double, 4> weights{};  ///< Barycentric: none negative, and they sum to one.
  double distance = 0;              ///< From the point to the tetrahedron; zero inside.
};

/// Finds the tetrahedron that holds a point, or the nearest. Safe to use from many threads.
/// The mesh must outlive it.
class Locator {
 public:
  /// The mesh's tet_neighbours() are found if they are not given.
  explicit Locator(const Mesh& mesh, std::vector<Tet> neighbours = {});

  /// Walks from `hint` if there is one. With a region, only its tetrahedra count. A walk that
  /// ends less than `overhang` element heights short of the point is taken as it is.
  Location locate(const Vec3& p, Index hint = kNone, std::optional<int> region = {},
                  double overhang = 0) const;

  const std::vector<Tet>& neighbours() const { return neighbours_; }
  std::vector<Tet> take_neighbours() && { return std::move(neighbours_); }

 private:
  Location search(const Vec3& p, std::optional<int> region) const;

  const Mesh& mesh_;
  std::vector<Tet> neighbours_;
  mutable std::mutex mutex_;
  mutable std::map<std::optional<int>, BoxTree> trees_;  ///< Built when a walk first fails.
};

}  // namespace anisotet
