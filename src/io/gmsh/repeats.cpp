// The copies of the mesh that come with appended views.

#include <algorithm>

#include "io/gmsh/reader.hpp"

namespace anisotet::gmsh {
namespace {

/// Reads one section into a reader of its own.
template <class Read>
Reader read_apart(Reader& file, const Read& read) {
  Reader copy({});
  copy.in = file.in;
  copy.version = file.version;
  copy.size_bytes = file.size_bytes;
  copy.nodes = file.nodes;
  read(copy);
  file.in = copy.in;
  return copy;
}

[[noreturn]] void refuse_other_mesh(const Reader& file) {
  file.in.fail(
      "a second mesh is appended, which differs from the first or numbers it otherwise; save each "
      "in a file of its own");
}

}  // namespace

void read_repeated_nodes(Reader& file, bool parametric) {
  const Reader copy = read_apart(file, [&](Reader& apart) {
    apart.version == 2 ? read_nodes_v2(apart, parametric) : read_nodes_v4(apart);
  });
  for (std::size_t i = 0; i < copy.node_numbers.size(); ++i) {
    const Index first = file.nodes.find(copy.node_numbers[i]);
    const Vec3& p = copy.draft.mesh.points[i];
    // As text, Gmsh gives only 16 digits.
    if (first == kNone || norm(p - file.draft.mesh.points[first]) > 1e-14 * norm(p)) {
      refuse_other_mesh(file);
    }
  }
}

void read_repeated_elements(Reader& file) {
  const Reader copy = read_apart(file, [](Reader& apart) {
    apart.version == 2 ? read_elements_v2(apart) : read_elements_v4(apart);
  });
  if (!file.tets) file.tets.emplace(file.tet_numbers);
  for (std::size_t i = 0; i < copy.tet_numbers.size(); ++i) {
    const Index first = file.tets->find(copy.tet_numbers[i]);
    if (first == kNone || copy.draft.mesh.tets[i] != file.draft.mesh.tets[first]) {
      refuse_other_mesh(file);
    }
  }
}

}  // namespace anisotet::gmsh
