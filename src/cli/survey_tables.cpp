#include "cli/survey_tables.hpp"

#include <fmt/ranges.h>

#include "cli/tables.hpp"
#include "core/format.hpp"

namespace anisotet {
namespace {

constexpr std::size_t kMostPartsListed = 10;

/// Without what is only rounding beside a length.
std::string point_text(const Vec3& p, double length) {
  const auto shown = [&](double x) { return std::abs(x) < 1e-5 * length ? 0.0 : x; };
  return describe({shown(p.x), shown(p.y), shown(p.z)});
}

std::string box_text(const Bounds3& box) {
  const double length = norm(box.size());
  return fmt::format("from {} to {}", point_text(box.min, length), point_text(box.max, length));
}

std::string number_and_names(int number, const std::vector<std::string>& names) {
  return names.empty() ? std::to_string(number)
                       : fmt::format("{} \"{}\"", number, fmt::join(names, "\", \""));
}

std::string numbers_text(std::string_view noun, const std::set<int>& numbers) {
  return fmt::format("{}{} {}", noun, numbers.size() == 1 ? "" : "s", fmt::join(numbers, ", "));
}

std::string parts_text(const std::vector<PartSurvey>& parts) {
  if (parts.size() == 1) return labelled("parts", "1");
  std::vector<std::string> lines{fmt::format("{}, which share no face", parts.size())};
  for (const auto& [elements, box, regions] : parts) {
    if (lines.size() > kMostPartsListed) break;
    lines.push_back(fmt::format("{}: {} elements, {}", numbers_text("region", regions), elements,
                                box_text(box)));
  }
  return listed("parts", lines);
}

std::string tags_text(const Survey& survey) {
  std::vector<std::string> lines;
  for (const auto& [number, tag] : survey.tags) {
    lines.push_back(fmt::format("{}: area {:.6g}, centre {}, {}",
                                number_and_names(number, tag.names), tag.area,
                                point_text(tag.centre, norm(survey.box.size())),
                                tag.normal ? "normal " + point_text(*tag.normal, 1) : "not flat"));
    lines.push_back(
        "    on " + numbers_text("region", tag.regions) +
        (tag.neighbours.empty() ? "" : "; beside " + numbers_text("tag", tag.neighbours)));
  }
  std::string text;
  for (const std::string& line : lines) text += labelled(text.empty() ? "tags" : "", line);
  return text;
}

}  // namespace

std::string survey_text(const CheckSummary& summary) {
  const Survey& survey = summary.survey;
  std::vector<std::string> regions;
  regions.reserve(survey.region_names.size());
  for (const auto& [number, names] : survey.region_names) {
    regions.push_back(fmt::format("{}: {:.10g}", number_and_names(number, names),
                                  summary.extent.region_volume.at(number)));
  }
  return labelled("unit", summary.unit.empty() ? "the file names none" : summary.unit) +
         labelled("extent", box_text(survey.box)) + parts_text(survey.parts) +
         labelled("volume", fmt::format("{:.10g}", summary.extent.volume)) +
         listed("by region", regions) +
         labelled("boundary area", fmt::format("{:.10g}", summary.extent.boundary_area)) +
         tags_text(survey);
}

}  // namespace anisotet
