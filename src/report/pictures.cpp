#include "report/pictures.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/parallel.hpp"
#include "mesh/elements.hpp"

namespace anisotet {
namespace {

constexpr double kSectionPixels = 7e5, kStudyPixels = 4.5e5, kFramePixels = 8e5;
constexpr std::size_t kMostFramePlanes = 3;

}  // namespace

std::vector<SectionPlane> middle_planes(const Bounds3& box) {
  std::vector<SectionPlane> planes{{"z", {0, 0, 1}}, {"y", {0, 1, 0}}, {"x", {1, 0, 0}}};
  const Vec3 size = box.size();
  std::ranges::stable_sort(planes, {}, [&](const SectionPlane& p) { return dot(p.normal, size); });
  return planes;
}

Pictures draw_pictures(const Adapted& adapted, std::span<const SectionPlane> planes,
                       std::vector<std::string>& warnings, const Problem& problem) {
  const Mesh& mesh = adapted.mesh;
  const Verdict& verdict = adapted.solution.verdict;
  std::vector<SectionPlane> wanted(planes.begin(), planes.end());
  if (wanted.empty()) wanted = middle_planes(bounding_box(mesh));
  if (verdict.violation > 0) {
    std::string name = "violation";
    while (std::ranges::count(wanted, name, &SectionPlane::name) > 0) name += '_';
    wanted.push_back({name, wanted.front().normal, verdict.worst_place});
  }

  Pictures pictures;
  std::vector<std::optional<Section>> sections(wanted.size());
  const auto draw = [&](std::size_t k) {
    if (k < wanted.size()) {
      sections[k] = draw_section(mesh, adapted.solution, wanted[k], kSectionPixels, problem);
    } else {
      pictures.cutaway = cut_away(mesh, adapted.solution);
    }
  };
  // Ranks must take their common steps in one order.
  if (mesh.share) {
    for (std::size_t k = 0; k <= wanted.size(); ++k) draw(k);
  } else {
    parallel_tasks(wanted.size() + 1, draw);
  }
  for (std::size_t k = 0; k < wanted.size(); ++k) {
    if (auto& section = sections[k]) {
      pictures.sections.push_back(std::move(*section));
    } else if (k < planes.size()) {
      warnings.push_back(fmt::format(
          "the section '{}' misses the mesh and is left out; give it a point inside the domain",
          wanted[k].name));
    }
  }
  const auto histogram_of = [&](std::span<const float> values) {
    return log_histogram(mesh.share ? values.first(own_tets(mesh)) : values, team_of(mesh));
  };
  pictures.q_ali = histogram_of(adapted.quality.q_ali);
  pictures.q_eq = histogram_of(adapted.quality.q_eq);
  return pictures;
}

TimeFrame draw_frame(double time, const Adapted& adapted, std::span<const SectionPlane> planes,
                     const Problem& problem) {
  std::vector<SectionPlane> wanted(planes.begin(), planes.end());
  if (wanted.empty()) wanted = middle_planes(bounding_box(adapted.mesh));
  wanted.resize(std::min(wanted.size(), kMostFramePlanes));
  const double pixels = std::min(kSectionPixels, kFramePixels / double(wanted.size()));
  TimeFrame frame{time, {}};
  for (const SectionPlane& plane : wanted) {
    auto section = draw_section(adapted.mesh, adapted.solution, plane, pixels, problem);
    if (section) frame.sections.push_back(std::move(*section));
  }
  return frame;
}

void share_colour_scale(std::vector<TimeFrame>& frames) {
  ValueRange all;
  for (const TimeFrame& frame : frames) {
    for (const Section& section : frame.sections)
      all.merge({section.scale.low, section.scale.high});
  }
  for (TimeFrame& frame : frames) {
    for (Section& section : frame.sections) {
      const double low = std::exchange(section.scale.low, all.lowest),
                   high = std::exchange(section.scale.high, all.highest);
      Raster& picture = section.picture;
      for (int k = 0; k < picture.width() * picture.height(); ++k) {
        const int x = k % picture.width(), y = k / picture.width(), band = picture.fill_at(x, y);
        if (band >= kBands) continue;
        const double share = section.scale.share(std::lerp(low, high, (band + 0.5) / kBands));
        picture.set(x, y, std::min(kBands - 1, int(share * kBands)), picture.ink_at(x, y));
      }
    }
  }
}

Section draw_study_section(const Adapted& adapted, std::span<const SectionPlane> planes,
                           const Problem& problem) {
  const Mesh& mesh = adapted.mesh;
  std::vector<SectionPlane> wanted(planes.begin(), planes.end());
  wanted.push_back(middle_planes(bounding_box(mesh)).front());
  // The middle of a domain in several parts may be empty.
  wanted.push_back({"z", {0, 0, 1}, centroid(corners(mesh, mesh.tets.front()))});
  for (const SectionPlane& plane : wanted) {
    auto section = draw_section(mesh, adapted.solution, plane, kStudyPixels, problem);
    if (section) return std::move(*section);
  }
  throw Error("no plane meets the mesh");
}

}  // namespace anisotet
