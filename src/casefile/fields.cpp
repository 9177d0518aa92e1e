#include "casefile/fields.hpp"

#include <fmt/format.h>

#include <cmath>

#include "anisotet/error.hpp"
#include "anisotet/io.hpp"
#include "casefile/components.hpp"
#include "casefile/tensor.hpp"
#include "mesh/elements.hpp"
#include "mesh/locator.hpp"
#include "remeshing/transfer.hpp"

namespace anisotet {
namespace {

/// Of the size of a file's mesh. Two meshes of one curved body differ by less.
constexpr double kFurthestOutside = 0.02;

/// An array goes by its key, which no file would choose.
std::string name_of_array(const Entry& entry) { return "anisotet:" + entry.key; }

struct FoundField {
  const Field& field;
  bool is_on_cells;
};

FoundField find_field(const Entry& entry, const Mesh& mesh) {
  const std::string name = entry.get<Field>() ? name_of_array(entry) : entry["field"].text();
  Words known;
  for (const bool on_cells : {true, false}) {
    for (const Field& field : on_cells ? mesh.cell_fields : mesh.point_fields) {
      if (field.name == name) return {field, on_cells};
      known.emplace_back(field.name);
    }
  }
  if (entry.get<Field>()) entry.fail("an array needs the case's own [mesh]; give a function");
  entry["field"].fail(fmt::format("the mesh has no field \"{}\"; {}(known: {})", name,
                                  suggestion(name, known), listing(known)));
}

/// Checks and converts the rows that a region uses. Returns their value if they all have one.
template <class T>
std::optional<T> convert_rows(const Entry& entry, const Mesh& mesh, const FoundField& found,
                              double scale, std::optional<int> region, std::vector<T>& values) {
  const Field& field = found.field;
  const std::string name = entry.get<Field>() ? "the array" : '"' + field.name + '"';
  require_components<T>(entry, name, field.components);
  std::optional<T> first;
  bool is_uniform = true;
  const auto convert = [&](std::size_t row) {
    const auto place = [&] {
      return fmt::format(
          "{}, in {} {} of {}",
          describe(found.is_on_cells ? centroid(corners(mesh, mesh.tets[row])) : mesh.points[row]),
          found.is_on_cells ? "cell" : "vertex", row, name);
    };
    T& value = values[row];
    if (const auto fault = from_components(
            std::span(field.values).subspan(row * field.components, field.components), value))
      entry.fail(fmt::format("{} at {}; mend the field", *fault, place()));
    if constexpr (std::is_same_v<T, Sym3>) {
      if (!is_positive_definite(value)) entry.fail(not_positive_definite(value, place()));
    }
    value = scale * value;
    if (!first) first = value;
    is_uniform = is_uniform && first == value;
  };
  for (std::size_t t = 0; t < mesh.tets.size(); ++t) {
    if (mesh.regions[t] != region.value_or(mesh.regions[t])) continue;
    if (found.is_on_cells) convert(t);
    if (!found.is_on_cells) std::ranges::for_each(mesh.tets[t], convert);
  }
  return is_uniform ? first : std::nullopt;
}

}  // namespace

bool is_field(const Entry& entry) { return entry.get<Field>() || entry["field"]; }

bool uses_own_fields(const Entry& entry) {
  return (is_field(entry) && !entry["file"]) ||
         std::ranges::any_of(entry.children, uses_own_fields);
}

void attach_arrays(const Entry& entry, Mesh& mesh) {
  for (const Entry& child : entry.children) attach_arrays(child, mesh);
  const Field* array = entry.get<Field>();
  if (!array) return;
  const std::size_t width = std::max(array->components, 1), count = array->values.size();
  const bool fits_cells = count == width * mesh.tets.size(),
             fits_points = count == width * mesh.points.size();
  if (fits_cells == fits_points) {
    entry.fail(fmt::format("the array has {} rows, and the mesh {} tetrahedra and {} vertices; {}",
                           count / width, mesh.tets.size(), mesh.points.size(),
                           fits_cells ? "make it a field of the mesh, to say which it is for"
                                      : "give a row for each of one or the other"));
  }
  (fits_cells ? mesh.cell_fields : mesh.point_fields)
      .push_back({name_of_array(entry), int(width), array->values});
}

template <class T>
Coefficient<T> FieldReader::read(const Entry& entry, double scale, std::optional<int> region) {
  const Entry& file = entry["file"];
  if (!file && !own_) {
    return Coefficient<T>([entry](const Vec3&) -> T {
      entry.fail(
          "a described reservoir has no fields of its own; name a `file` too, or use a formula");
    });
  }
  const auto [known, is_new] = sources_.try_emplace(file ? file.file(folder_) : "");
  Source& source = known->second;
  if (file && is_new) source.mesh = read_mesh(known->first).mesh;
  const Mesh& mesh = file ? source.mesh : *own_;
  if (file) region.reset();

  const FoundField found = find_field(entry, mesh);
  auto& values = std::get<Converted<T>>(source.converted)[{&found.field, scale}];
  if (!values)
    values =
        std::make_shared<std::vector<T>>(found.is_on_cells ? mesh.tets.size() : mesh.points.size());
  if (const std::optional<T> uniform = convert_rows(entry, mesh, found, scale, region, *values))
    return {*uniform};

  if (!source.sampler) source.sampler = std::make_shared<const TetFinder>(background_of(mesh));
  const double furthest = file ? kFurthestOutside * norm(source.sampler->box().size()) : kInfinity;
  Coefficient<T> coefficient([sampler = source.sampler, values, region, furthest,
                              on_cells = found.is_on_cells,
                              origin = entry.origin()](const Vec3& p) {
    const Location at = sampler->locate(p, region);
    if (at.distance > furthest) {
      throw InputError(
          fmt::format("{}: the file's mesh does not reach {}; give one that covers the domain",
                      origin, describe(p)));
    }
    if (on_cells) return (*values)[at.tet];
    const Tet& tet = sampler->mesh().tets[at.tet];
    T sum = (*values)[tet[0]];
    for (int k = 1; k < 4; ++k) sum += at.weights[k] * ((*values)[tet[k]] - (*values)[tet[0]]);
    return sum;
  });
  coefficient.varies.is_cellwise = found.is_on_cells && region && keeps_jumps;
  coefficient.varies.may_jump = found.is_on_cells && !coefficient.varies.is_cellwise;
  if (coefficient.varies.is_cellwise) jumping_[*region].insert(&found.field);
  return coefficient;
}

std::vector<Triangle> FieldReader::faces_of_jumps() const {
  if (jumping_.empty()) return {};
  const Mesh& mesh = *own_;
  const std::vector<Tet>& across = sources_.at("").sampler->neighbours();
  std::vector<Triangle> listed = mesh.triangles;
  for (Triangle& triangle : listed) std::ranges::sort(triangle);
  std::ranges::sort(listed);
  return parallel_collect<Triangle>(mesh.tets.size(), [&](auto& found, std::size_t t) {
    const auto fields = jumping_.find(mesh.regions[t]);
    for (int k = 0; k < 4 && fields != jumping_.end(); ++k) {
      const Index other = across[t][k];
      const auto jumps = [&](const Field* field) {
        const auto row = [&](std::size_t n) {
          return std::span(field->values).subspan(n * field->components, field->components);
        };
        return !std::ranges::equal(row(t), row(other));
      };
      if (other < Index(t) || mesh.regions[other] != mesh.regions[t] ||
          std::ranges::none_of(fields->second, jumps))
        continue;
      Triangle face = face_of(mesh.tets[t], k);
      std::ranges::sort(face);
      if (!std::ranges::binary_search(listed, face)) found.push_back(face);
    }
  });
}

template Coefficient<double> FieldReader::read(const Entry&, double, std::optional<int>);
template Coefficient<Vec3> FieldReader::read(const Entry&, double, std::optional<int>);
template Coefficient<Sym3> FieldReader::read(const Entry&, double, std::optional<int>);

}  // namespace anisotet
