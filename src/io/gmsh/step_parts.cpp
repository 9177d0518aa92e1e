#include "io/gmsh/step_parts.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>
#include <sstream>

namespace anisotet {
namespace {

constexpr double kSamePart = 1e-6;
/// The pieces of a face may lack or gain this share of its area, where solids have overlapped.
constexpr double kMostAreaChange = 0.1;

bool is_same_part(const ModelPart& a, const ModelPart& b) {
  return std::abs(a.size - b.size) <= kSamePart * a.size &&
         norm(a.centre - b.centre) <= kSamePart * norm(a.box.size());
}

bool lies_within(const Bounds3& piece, const Bounds3& whole) {
  const double slack = 1e-4 * norm(whole.size());
  return std::max(whole.squared_distance(piece.min), whole.squared_distance(piece.max)) <=
         slack * slack;
}

/// The same one among the wholes, or else the smallest of those that have changed that holds it.
const ModelPart* origin_of(const ModelPart& piece, const std::vector<ModelPart>& wholes,
                           const std::vector<ModelPart>& pieces) {
  const ModelPart* best = nullptr;
  for (const ModelPart& whole : wholes) {
    if (is_same_part(whole, piece)) return &whole;
    if (!lies_within(piece.box, whole.box) ||
        (best && norm(best->box.size()) <= norm(whole.box.size())))
      continue;
    if (std::ranges::none_of(pieces,
                             [&](const ModelPart& other) { return is_same_part(whole, other); }))
      best = &whole;
  }
  return best;
}

void add_groups(int dimension, const std::map<std::string, std::set<int>>& named,
                const std::vector<int>& tags, Mesh& mesh) {
  // A group must not hide a tag that has its number.
  std::set<int> taken;
  int spare = tags.empty() ? 0 : std::ranges::max(tags);
  for (const auto& [name, own] : named) {
    const int number =
        own.size() == 1 && taken.insert(*own.begin()).second ? *own.begin() : ++spare;
    mesh.groups.push_back({dimension, number, name, {own.begin(), own.end()}});
  }
}

}  // namespace

std::string listing_script(std::string_view file) {
  const auto line = [&](int dimension, std::string_view part, std::string_view number) {
    return fmt::format(R"(c() = CenterOfMass {1}{{{2}}}; b() = BoundingBox {1}{{{2}}};
Printf("{0} %.0f %.17g %.17g %.17g %.17g %.17g %.17g %.17g %.17g %.17g %.17g", {2}, Mass {1}{{{2}}},
  c(0), c(1), c(2), b(0), b(1), b(2), b(3), b(4), b(5)) >> "{3}";
)",
                       dimension, part, number, file);
  };
  return fmt::format(R"(Printf("") > "{}";
solids() = Volume{{:}};
For i In {{0:#solids() - 1}}
{}faces() = Abs(Boundary{{ Volume{{solids(i)}}; }});
For j In {{0:#faces() - 1}}
{}EndFor
EndFor
)",
                     file, line(3, "Volume", "solids(i)"), line(2, "Surface", "faces(j)"));
}

std::vector<ModelPart> read_listing(const std::string& text) {
  std::vector<ModelPart> solids;
  std::istringstream in(text);
  in.imbue(std::locale::classic());
  for (int dimension = 0; in >> dimension;) {
    ModelPart part;
    in >> part.number >> part.size;
    for (Vec3* p : {&part.centre, &part.box.min, &part.box.max}) in >> p->x >> p->y >> p->z;
    (dimension == 3 || solids.empty() ? solids : solids.back().faces).push_back(std::move(part));
  }
  for (ModelPart& solid : solids) std::ranges::sort(solid.faces, {}, &ModelPart::number);
  return solids;
}

void add_named_groups(const std::vector<SolidNames>& names, const std::vector<ModelPart>& as_read,
                      const std::vector<ModelPart>& as_meshed, Draft& draft) {
  const auto has_faces_of = [](const SolidNames& own, const ModelPart& solid) {
    return own.faces.size() == solid.faces.size();
  };
  std::map<std::string, std::set<int>> regions, tags;
  std::map<std::string, std::array<double, 2>> areas;
  std::set<std::string> lost;
  for (const SolidNames& solid : names) {
    lost.insert(solid.names.begin(), solid.names.end());
    lost.insert(solid.faces.begin(), solid.faces.end());
  }
  for (const ModelPart& solid : as_meshed) {
    const ModelPart* given = origin_of(solid, as_read, as_meshed);
    if (!given || names.size() != as_read.size()) continue;
    const SolidNames& own = names[given - as_read.data()];
    for (const std::string& name : own.names) regions[name].insert(solid.number);
    if (!has_faces_of(own, *given)) continue;
    for (const ModelPart& face : solid.faces) {
      const ModelPart* whole = origin_of(face, given->faces, solid.faces);
      if (!whole) continue;
      const std::string& name = own.faces[whole - given->faces.data()];
      tags[name].insert(face.number);
      areas[name][0] += face.size;
    }
  }
  for (std::size_t s = 0; s < std::min(names.size(), as_read.size()); ++s) {
    for (std::size_t f = 0; f < std::min(names[s].faces.size(), as_read[s].faces.size()); ++f)
      areas[names[s].faces[f]][1] += as_read[s].faces[f].size;
  }
  std::erase_if(tags, [&](const auto& entry) {
    const auto [found, given] = areas[entry.first];
    return entry.first.empty() || found > (1 + kMostAreaChange) * given;
  });
  add_groups(3, regions, draft.mesh.regions, draft.mesh);
  add_groups(2, tags, draft.mesh.triangle_tags, draft.mesh);
  std::erase_if(lost, [&](const std::string& name) {
    return name.empty() || regions.contains(name) || tags.contains(name);
  });
  if (lost.empty()) return;
  draft.warnings.push_back(
      fmt::format("{} of its names, such as \"{}\", could not be placed on the mesh; select those "
                  "parts by their numbers",
                  lost.size(), *lost.begin()));
}

}  // namespace anisotet
