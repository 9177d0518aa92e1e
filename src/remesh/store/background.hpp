#pragma once

#include "mesh/locator.hpp"
#include "mesh/spread/cover.hpp"
#include "remesh/store/work_mesh.hpp"

namespace anisotet::remeshing {

/// The mesh that a metric was given on, with its logarithms. Of a spread one, a rank holds its own
/// tetrahedra, and borrows those of others that lie near its nodes.
class Background {
 public:
  /// The mesh must outlive it, and is good for nothing else afterwards if it is spread. Its
  /// `neighbours` are found if they are not given.
  Background(Mesh& mesh, MetricField logarithm, std::vector<Tet> neighbours);

  const Mesh& mesh() const { return mesh_; }
  const MetricField& logarithm() const { return logarithm_; }
  const Locator& locator() const { return *locator_; }
  std::array<Sym3, 4> logarithms_at(Index tet) const;

  /// Borrows more if the nodes of any rank have left what it holds, or anew if the cells have.
  void cover(const WorkMesh& mesh);
  const std::shared_ptr<const HeldTets>& held() const { return held_; }

 private:
  void give_back(std::vector<Tet>& neighbours);
  void borrow(const Hull& hull);
  std::vector<Index> add_vertices(const std::vector<Global>& numbers, const Mesh& lent,
                                  const MetricField& logarithm);
  void start_sampling(std::vector<Tet> neighbours);

  Mesh& mesh_;
  MetricField logarithm_;
  std::vector<Index> first_sides_;  ///< Where those of each vertex begin, if there are any.
  std::optional<Locator> locator_;
  std::size_t own_points_;       ///< With the ghosts.
  std::vector<Global> numbers_;  ///< Of all vertices that it holds.
  std::optional<Hull> covered_;
  std::shared_ptr<const Bisection> planes_;  ///< Those of its cell.
  std::shared_ptr<const HeldTets> held_;
};

}  // namespace anisotet::remeshing
