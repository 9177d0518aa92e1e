#pragma once

#include <span>
#include <string>
#include <vector>

#include "adapt/adapted.hpp"
#include "report/picture/cutaway.hpp"
#include "report/picture/histogram.hpp"
#include "report/picture/section.hpp"

namespace anisotet {

/// The sections of one output time.
struct TimeFrame {
  double time = 0;
  std::vector<Section> sections;
};

/// All that a page shows of the final mesh. Its size does not grow with the mesh's.
struct Pictures {
  std::vector<Section> sections;
  Cutaway cutaway;
  Histogram q_ali, q_eq;
  std::vector<TimeFrame> frames;
  std::optional<Section> rock{};  ///< Of a grid.
};

/// The largest first: that across the shortest side.
std::vector<SectionPlane> middle_planes(const Bounds3& box);

/// With no planes, the three through the middle are drawn. Where the bounds are violated, a
/// section named "violation" follows, through the worst place. A plane that misses the mesh gets a
/// warning in place of a section.
Pictures draw_pictures(const Adapted& adapted, std::span<const SectionPlane> planes,
                       std::vector<std::string>& warnings, const Problem& problem = {});

/// On the first few of the planes, and small enough for a page to hold a dozen.
TimeFrame draw_frame(double time, const Adapted& adapted, std::span<const SectionPlane> planes,
                     const Problem& problem = {});

/// Gives all frames the scale that holds each of theirs.
void share_colour_scale(std::vector<TimeFrame>& frames);

/// The section by which a study shows one run: on the first of the planes that meets the mesh.
Section draw_study_section(const Adapted& adapted, std::span<const SectionPlane> planes,
                           const Problem& problem = {});

}  // namespace anisotet
