#pragma once

#include <functional>
#include <span>
#include <vector>

#include "mesh/cut_mesh.hpp"
#include "mesh/metric_field.hpp"

namespace anisotet {

/// The tensor of each tetrahedron, by its position in the mesh. Called from many threads.
using ElementTensor = std::function<Sym3(Index tet)>;

/// A mesh cut at its interfaces, with the way there and back for values and metrics. The whole mesh
/// must outlive it.
class SidedMesh {
 public:
  /// The triangles with `parting_tags` part sides as well.
  explicit SidedMesh(const Mesh& whole, const std::vector<int>& parting_tags = {},
                     bool part_regions = true);

  /// Its points, tetrahedra and regions. The first points are those of the whole mesh.
  const Mesh& mesh() const { return cut_.original.empty() ? whole_ : cut_.mesh; }
  /// The pairs of vertices that are sides of one and the same, in both orders, sorted.
  std::vector<Edge> twins() const;

  /// Values that are given on another numbering of the same tetrahedra.
  std::vector<double> values(const std::vector<Tet>& tets, std::span<const double> u) const;
  std::vector<Sym3> unpack(MetricField metric) const;
  /// Where a vertex has several sides in one region, the finest counts.
  MetricField pack(std::vector<Sym3> tensors) const;

 private:
  std::vector<int> vertex_regions() const;

  const Mesh& whole_;
  CutMesh cut_;  ///< Empty if nothing is parted.
};

/// A quarter of the volume of the tetrahedra at each vertex.
std::vector<double> vertex_volumes(const Mesh& mesh);

/// At each vertex, the mean of the logarithms of its tetrahedra's tensors, weighted by volume.
std::vector<Sym3> mean_logarithms(const Mesh& mesh, const ElementTensor& tensor);

/// One tensor for each vertex: the finest of its sides.
std::vector<Sym3> finest_sides(MetricField metric);

}  // namespace anisotet
