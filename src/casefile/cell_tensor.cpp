#include "casefile/cell_tensor.hpp"

#include "casefile/tensor.hpp"
#include "core/format.hpp"
#include "mesh/locator.hpp"

namespace anisotet {
namespace {

const Field& find_cell_field(const Entry& name, const Mesh& mesh) {
  Words known;
  for (const Field& field : mesh.cell_fields) {
    if (field.name == name.text()) return field;
    known.emplace_back(field.name);
  }
  const bool on_vertices = std::ranges::count(mesh.point_fields, name.text(), &Field::name) > 0;
  name.fail(fmt::format("the mesh has no cell field \"{}\"; {}(known: {})", name.text(),
                        on_vertices ? "that one is on the vertices, so average it to the cells "
                                    : suggestion(name.text(), known),
                        listing(known)));
}

/// Nothing for nine components that are not symmetric.
std::optional<Sym3> tensor_in_cell(const Field& field, std::size_t tet) {
  const double* v = &field.values[tet * field.components];
  if (field.components == 1) return isotropic(v[0]);
  if (field.components == 3) return diagonal(v[0], v[1], v[2]);
  if (field.components == 6) return Sym3{v[0], v[1], v[2], v[3], v[4], v[5]};
  return symmetric_tensor({{{v[0], v[1], v[2]}, {v[3], v[4], v[5]}, {v[6], v[7], v[8]}}});
}

}  // namespace

/// Finds cells of a copy of the starting mesh. Each walk starts from a cell that depends on the
/// point alone, so a point on a face gets the same side on any number of threads.
class CellTensors::Sampler {
 public:
  explicit Sampler(const Mesh& mesh)
      : mesh_(cells_of(mesh)),
        locator_(mesh_),
        box_(bounding_box(mesh)),
        side_(1 + static_cast<int>(std::cbrt(double(mesh.tets.size()) / 4))),
        starts_(std::size_t(side_) * side_ * side_, kNone) {
    for (Index t = 0; t < std::ssize(mesh.tets); ++t) {
      starts_[bucket(centroid(corners(mesh, mesh.tets[t])))] = t;
    }
  }

  Index cell_at(const Vec3& p, int region) const {
    return locator_.locate(p, starts_[bucket(p)], region).tet;
  }

 private:
  static Mesh cells_of(const Mesh& mesh) {
    Mesh cells;
    cells.points = mesh.points;
    cells.tets = mesh.tets;
    cells.regions = mesh.regions;
    return cells;
  }

  std::size_t bucket(const Vec3& p) const {
    std::size_t index = 0;
    for (int axis = 0; axis < 3; ++axis) {
      const double at = side_ * component(p - box_.min, axis) / component(box_.size(), axis);
      index = index * side_ + static_cast<std::size_t>(std::clamp(at, 0.0, side_ - 1.0));
    }
    return index;
  }

  Mesh mesh_;
  Locator locator_;
  Bounds3 box_;
  int side_;
  std::vector<Index> starts_;
};

Coefficient<Sym3> CellTensors::read(const Entry& entry, int region) {
  entry.allow({"field", "scale"});
  const Field& field = find_cell_field(entry["field"], mesh_);
  if (const int n = field.components; n != 1 && n != 3 && n != 6 && n != 9) {
    entry.fail(
        fmt::format("\"{}\" has {} components; give a field with 1, 3, 6 or 9", field.name, n));
  }
  const double scale = scope_.positive_if_given(entry["scale"]).value_or(1);
  if (!tensors_) tensors_ = std::make_shared<std::vector<Sym3>>(mesh_.tets.size());

  std::optional<Sym3> first;
  bool uniform = true;
  for (std::size_t t = 0; t < mesh_.tets.size(); ++t) {
    if (mesh_.regions[t] != region) continue;
    const auto tensor = tensor_in_cell(field, t);
    if (!tensor || !is_positive_definite(*tensor)) {
      const std::string place =
          fmt::format("{}, in cell {} of \"{}\"", describe(centroid(corners(mesh_, mesh_.tets[t]))),
                      t, field.name);
      entry.fail(tensor ? not_positive_definite(*tensor, place)
                        : "the tensor is not symmetric at " + place + "; mend the field");
    }
    (*tensors_)[t] = scale * *tensor;
    if (!first) first = tensor;
    uniform = uniform && tensor == first;
  }
  if (uniform && first) return {scale * *first};
  if (!sampler_) sampler_ = std::make_shared<const Sampler>(mesh_);
  return {{},
          [sampler = sampler_, tensors = tensors_, region](const Vec3& p) {
            return (*tensors)[sampler->cell_at(p, region)];
          },
          true};
}

}  // namespace anisotet
