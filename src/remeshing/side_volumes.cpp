#include "remeshing/side_volumes.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/parallel.hpp"
#include "mesh/elements.hpp"
#include "mesh/share.hpp"
#include "remeshing/level_numbers.hpp"

namespace anisotet {
namespace {

constexpr double kTolerableLoss = 0.02;
/// A side with less than this share of the other's volume is rounding.
constexpr double kLeastSide = 1e-12;

}  // namespace

SideVolumes::SideVolumes(const Mesh& mesh, const std::vector<Tet>& across,
                         const std::vector<bool>& is_below, const std::vector<bool>& is_whole,
                         const BySide& lost, int tag)
    : tag_(tag) {
  Team& team = team_of(mesh);
  std::vector<int> parted;
  std::vector<bool> sides;
  for (std::size_t t = 0; t < across.size(); ++t) {
    if (is_whole[t]) continue;
    parted.push_back(mesh.regions[t]);
    sides.push_back(is_below[t]);
  }
  for (const auto& [region, counts] : count_sides(mesh, parted, sides)) {
    if (counts[0] == 0 || counts[1] == 0) is_below_[region] = counts[1] > 0;
  }
  wanted_ = volumes_in(mesh);
  for (int side = 0; side < 2; ++side) wanted_[side] += lost[side];

  for (std::size_t t = 0; t < across.size(); ++t) {
    const int region = mesh.regions[t];
    others_.insert({region, region});
    for (int k = 0; k < 4; ++k) {
      const Index other = across[t][k];
      if (other != kNone && mesh.regions[other] == region) continue;
      const Triangle face = face_of(mesh.tets[t], k);
      if (!vertex_halo(mesh).owns_cell(face)) continue;
      const double area = norm(area_vector(corners(mesh, face)));
      if (other == kNone || is_whole[other]) outer_areas_[is_below[t]] += is_whole[t] ? 0 : area;
      if (other == kNone || mesh.regions[other] < region) continue;
      if (is_whole[t] || is_whole[other] || is_below[t] == is_below[other]) {
        others_.insert({region, mesh.regions[other]});
      } else {
        cut_area_ += area;
        ++cut_facets_;
      }
    }
  }
  others_ = team.joined(std::move(others_));
  outer_areas_ = team.sum(outer_areas_);
  cut_area_ = team.sum(cut_area_);
  cut_facets_ = team.sum(cut_facets_);
}

double SideVolumes::depth() const {
  const double least = std::min(wanted_[0], wanted_[1]);
  return cut_area_ > 0 && least > 0 ? least / cut_area_ : kInfinity;
}

double SideVolumes::facet_size() const { return std::sqrt(cut_area_ / std::max(cut_facets_, 1.0)); }

std::vector<std::array<int, 2>> SideVolumes::other_surfaces() const {
  return {others_.begin(), others_.end()};
}

BySide SideVolumes::volumes_in(const Mesh& mesh) const {
  const auto by_region = parallel_sums_by_key(own_tets(mesh), [&](std::size_t t) {
    return std::pair{mesh.regions[t], volume(corners(mesh, mesh.tets[t]))};
  });
  BySide volumes{};
  for (const auto& [region, own] : by_region) {
    if (is_below_.contains(region)) volumes[is_below_.at(region)] += own;
  }
  return team_of(mesh).sum(volumes);
}

double SideVolumes::error_in(const Mesh& mesh) const {
  const BySide volumes = volumes_in(mesh);
  const double growth = volumes[0] + volumes[1] - wanted_[0] - wanted_[1];
  double error = 0;
  for (int side = 0; side < 2; ++side) {
    const double explained = growth * outer_areas_[side] / (outer_areas_[0] + outer_areas_[1]);
    const double change = volumes[side] - wanted_[side];
    error =
        std::max(error, std::min(std::abs(change), std::abs(change - explained)) / wanted_[side]);
  }
  return error;
}

std::vector<std::string> SideVolumes::describe_losses(const Mesh& mesh) const {
  const BySide volumes = volumes_in(mesh);
  const char* cause =
      depth() == kInfinity || error_in(mesh) > kTolerableLoss
          ? "it is too thin for the elements, so give the level set on a finer mesh"
          : "the curved surfaces around it have moved, so give a finer mesh or a smaller surface "
            "tolerance";
  std::vector<std::string> warnings;
  for (const int side : {1, 0}) {
    const double change = volumes[side] / wanted_[side] - 1;
    if (wanted_[side] <= kLeastSide * wanted_[1 - side] || std::abs(change) <= kTolerableLoss)
      continue;
    warnings.push_back(fmt::format(
        "the side {} the level has {} {:.1f}% of the volume that the level set gives it, and has "
        "{:.6g} for {:.6g}; {}",
        side == 1 ? "below" : "above", change < 0 ? "lost" : "gained", 100 * std::abs(change),
        volumes[side], wanted_[side], cause));
  }
  return warnings;
}

}  // namespace anisotet
