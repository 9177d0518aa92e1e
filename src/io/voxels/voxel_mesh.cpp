#include <fmt/format.h>

#include <cmath>
#include <set>

#include "core/sym3.hpp"
#include "io/text.hpp"
#include "io/voxels/voxels.hpp"
#include "mesh/box.hpp"
#include "mesh/keep_rows.hpp"
#include "mesh/part_contacts.hpp"

namespace anisotet {
namespace {

/// With more distinct values, an image of whole numbers is taken to be grey, and not labels.
constexpr std::size_t kMostUsualLabels = 64;

/// Brings a field of six components into the order of Sym3, and onto the axes of space.
void arrange_tensors(const Voxels& voxels, const std::string& order, Field& field) {
  if (order.empty())
    throw InputError(voxels.name +
                     ": it has six components, and does not say which is which; give [mesh] a key "
                     "such as components = \"xx xy xz yy yz zz\"");
  std::string letters = lower_case(order);
  std::erase_if(letters, [](char c) { return c < 'x' || c > 'z'; });
  std::vector<int> places;
  for (std::size_t k = 0; k + 1 < letters.size(); k += 2) {
    const int low = std::min(letters[k], letters[k + 1]) - 'x',
              high = std::max(letters[k], letters[k + 1]) - 'x';
    places.push_back(low * (5 - low) / 2 + high);
  }
  if (letters.size() != 12 || std::set(places.begin(), places.end()).size() != 6)
    throw InputError(fmt::format(
        "the components \"{}\" are not those of a tensor; name each of xx xy xz yy yz zz once",
        order));
  const auto axis = [&](int k) {
    return voxels.has_tensors_along_axes ? normalized(voxels.steps[k]) : Voxels().steps[k];
  };
  const auto both_ways = [&](int a, int b) {
    return 0.5 * (outer(axis(a) + axis(b)) - outer(axis(a) - axis(b)));
  };
  const std::array<Sym3, 6> basis{outer(axis(0)), both_ways(0, 1), both_ways(0, 2),
                                  outer(axis(1)), both_ways(1, 2), outer(axis(2))};
  for (std::size_t n = 0; n < field.values.size(); n += 6) {
    Sym3 sum;
    for (int k = 0; k < 6; ++k) sum += field.values[n + k] * basis[places[k]];
    std::ranges::copy(std::array{sum.xx, sum.xy, sum.xz, sum.yy, sum.yz, sum.zz}, &field.values[n]);
  }
}

std::vector<std::uint8_t> kept_voxels(const Voxels& voxels, std::vector<std::uint8_t> is_kept) {
  is_kept.resize(voxels.size(), 1);
  for (const Field& field : voxels.fields) {
    for (std::size_t n = 0; n < field.values.size(); ++n) {
      if (std::isnan(field.values[n])) is_kept[n / field.components] = 0;
    }
  }
  if (std::ranges::count(is_kept, 0) == std::ssize(is_kept))
    throw InputError(voxels.name + ": every voxel is masked or NaN; check the mask");
  return is_kept;
}

/// From the lattice of whole numbers into space.
void place_in_space(const Voxels& voxels, Mesh& mesh) {
  const Vec3 &a = voxels.steps[0], &b = voxels.steps[1], &c = voxels.steps[2];
  const double hand = dot(a, cross(b, c));
  if (!std::isnormal(hand) || !std::isfinite(norm(voxels.origin)))
    throw InputError(voxels.name +
                     ": its voxels have no volume; give [mesh] a spacing, or mend its header");
  for (Vec3& p : mesh.points) p = voxels.origin + p.x * a + p.y * b + p.z * c;
  if (hand < 0) {
    for (Tet& tet : mesh.tets) std::swap(tet[0], tet[1]);
    for (Triangle& triangle : mesh.triangles) std::swap(triangle[0], triangle[1]);
  }
  std::array<int, 3> order{0, 1, 2}, nearest = order;
  const auto fit = [&](const std::array<int, 3>& own) {
    return std::abs(component(a, own[0]) * component(b, own[1]) * component(c, own[2]));
  };
  while (std::ranges::next_permutation(order).found)
    nearest = fit(order) > fit(nearest) ? order : nearest;
  for (int& tag : mesh.triangle_tags) {
    if (const int axis = (tag - 1) / 2; axis < 3)
      tag = 1 + 2 * nearest[axis] +
            ((tag - 1) % 2 ^ (component(voxels.steps[axis], nearest[axis]) < 0 ? 1 : 0));
  }
}

/// The regions are those of the voxels at first.
void give_labels(const Voxels& voxels, std::optional<bool> has_labels, Mesh& mesh) {
  std::optional<std::vector<int>> labels;
  if (has_labels.value_or(voxels.has_whole_numbers) && mesh.cell_fields[0].components == 1)
    labels = whole_numbers(mesh.cell_fields[0].values);
  if (has_labels == true && !labels)
    throw InputError(voxels.name +
                     ": it has values that are no labels; store one whole number in each voxel");
  std::set<int> distinct;
  for (std::size_t t = 0; labels && !has_labels && t < labels->size(); ++t) {
    distinct.insert((*labels)[t]);
    if (distinct.size() > kMostUsualLabels) labels.reset();
  }
  mesh.regions = labels ? std::move(*labels) : std::vector(mesh.tets.size(), 1);
}

}  // namespace

Mesh mesh_of_voxels(Voxels voxels, const VoxelOptions& options) {
  for (int axis = 0; axis < 3 && options.spacing; ++axis)
    voxels.steps[axis] = component(*options.spacing, axis) * normalized(voxels.steps[axis]);
  for (Field& field : voxels.fields) {
    if (field.components == 6)
      arrange_tensors(voxels, options.components.empty() ? voxels.components : options.components,
                      field);
  }
  const auto [nx, ny, nz] = voxels.counts;
  const BoxSpec spec{{{}, {double(nx), double(ny), double(nz)}},
                     voxels.counts,
                     {},
                     kept_voxels(voxels, options.is_kept)};
  Mesh mesh = box_mesh(spec);
  for (std::size_t v = 0, t = 0; v < voxels.size(); ++v) {
    for (int k = 0; k < 6 && spec.is_kept[v]; ++k) mesh.regions[t++] = int(v);
  }
  if (std::ranges::count(spec.is_kept, 0) > 0) part_contacts(mesh);
  place_in_space(voxels, mesh);
  for (const Field& field : voxels.fields) {
    Field& own = mesh.cell_fields.emplace_back(Field{field.name, field.components, {}});
    own.values.reserve(field.components * mesh.tets.size());
    for (const std::size_t v : mesh.regions)
      std::copy_n(&field.values[v * field.components], field.components,
                  std::back_inserter(own.values));
  }
  give_labels(voxels, options.has_labels, mesh);
  return mesh;
}

}  // namespace anisotet
