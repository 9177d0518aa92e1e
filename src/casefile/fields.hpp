#pragma once

#include <map>

#include <set>
#include "casefile/entry.hpp"
#include "mesh/tet_finder.hpp"
#include "model/coefficient.hpp"

namespace anisotet {

/// Whether an entry is a caller's array, or a table such as { field = "PERM" }.
bool is_field(const Entry& entry);

/// Whether it, or anything in it, is a field of the starting mesh and not of another file.
bool uses_own_fields(const Entry& entry);

/// Makes the arrays anywhere in an entry fields of the starting mesh, so that they follow its cuts.
void attach_arrays(const Entry& entry, Mesh& mesh);

/// Coefficients from the point and cell fields of the starting mesh, or of other files. They stay
/// as they are however the mesh is adapted.
class FieldReader {
 public:
  explicit FieldReader(std::filesystem::path folder = {}) : folder_(std::move(folder)) {}

  /// The starting mesh, once it has its working regions, or null when its fields are gone.
  void use_mesh(const Mesh* mesh) { own_ = mesh; }

  /// T is double, Vec3 or Sym3. With a region, only its elements count, and a field that is uniform
  /// there gives a constant. Until there is a starting mesh, a field of that cannot be evaluated.
  template <class T>
  Coefficient<T> read(const Entry& entry, double scale, std::optional<int> region);

  /// Whether the mesh is to keep the faces at which a region's own cell fields jump.
  bool keeps_jumps = false;
  /// Those of the fields that have been read, unless the mesh lists them or they part regions.
  std::vector<Triangle> faces_of_jumps() const;

 private:
  /// By field and scale. The regions that share a field share its values too.
  template <class T>
  using Converted = std::map<std::pair<const Field*, double>, std::shared_ptr<std::vector<T>>>;
  struct Source {
    Mesh mesh;  ///< Of a file.
    std::shared_ptr<const TetFinder> sampler;
    std::tuple<Converted<double>, Converted<Vec3>, Converted<Sym3>> converted;
  };

  std::filesystem::path folder_;
  const Mesh* own_ = nullptr;
  std::map<std::filesystem::path, Source> sources_;  ///< The starting mesh's has no path.
  std::map<int, std::set<const Field*>> jumping_;    ///< By region.
};

}  // namespace anisotet
