#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "anisotet/mesh.hpp"

/// Checks on what callers of the public interface pass in. Each throws InputError.
namespace anisotet {

/// Consistent arrays, and tetrahedra of positive volume.
void require_usable(const Mesh& mesh);

struct Usable {
  std::vector<std::string> warnings;
  std::vector<Tet> neighbours;
};

/// Mends what clean_mesh can, if there is anything to mend, and keeps the metric (if any) in step.
Usable make_usable(Mesh& mesh, std::optional<std::vector<Sym3>>& metric);

/// One positive definite tensor for each vertex.
void require_metric(const Mesh& mesh, std::span<const Sym3> metric);

/// One finite value for each vertex.
void require_values(const Mesh& mesh, std::span<const double> values);

/// The vertex field of this name; for one with several components, their Euclidean norm.
std::vector<double> named_values(const Mesh& mesh, const std::string& name);

}  // namespace anisotet
