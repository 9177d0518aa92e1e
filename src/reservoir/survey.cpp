#include "reservoir/survey.hpp"

#include <fmt/core.h>

#include <numbers>

#include "anisotet/error.hpp"
#include "reservoir/description.hpp"

namespace anisotet {
namespace {

/// Each straight piece of an arc turns by this many radians at most.
constexpr double kMostTurn = 5 * std::numbers::pi / 180;

void add_arc(const Vec3& first, const Vec3& last, double depth, Survey& survey) {
  const Vec3 start = survey.points.back();
  const double begin = survey.depths.back(), length = depth - begin;
  const double angle = 2 * std::atan2(norm(last - first), norm(last + first));
  const int pieces = std::max(1, static_cast<int>(std::ceil(angle / kMostTurn)));
  for (int k = 1; k <= pieces; ++k) {
    const double share = double(k) / pieces;
    Vec3 way = length * share * first;
    if (angle > 1e-9) {
      const Vec3 inwards = normalized(last - dot(last, first) * first);
      way = length / angle *
            (std::sin(share * angle) * first +
             2 * std::pow(std::sin(share * angle / 2), 2) * inwards);
    }
    survey.points.push_back(start + way);
    survey.depths.push_back(std::lerp(begin, depth, share));
  }
}

}  // namespace

Survey read_survey(const PointTable& table) {
  const auto places = table.place_columns();
  const auto depth = table.column({"md", "measured", "depth"}),
             inclination = table.column({"inc", "incl", "inclination"}),
             azimuth = table.column({"azi", "az", "azim", "azm", "azimuth"});
  const bool by_angles = depth && inclination && azimuth;
  if (!places && !by_angles) {
    throw InputError(table.file + ": its columns are not known; head them x, y, z or md, inc, azi");
  }
  Survey survey{{}, {}, !places};
  Vec3 heading;
  for (const CsvLine& row : table.rows) {
    const auto refuse = [&](std::string_view why) {
      throw InputError(fmt::format("{}:{}: {}", table.file, row.number, why));
    };
    const double measured = depth ? table.number(row, *depth) : 0;
    if (!survey.depths.empty() && measured <= survey.depths.back()) {
      refuse("the measured depth does not increase; put the stations in order, each once");
    }
    if (places) {
      const auto [x, y, z] = *places;
      survey.points.push_back({table.number(row, x), table.number(row, y), table.number(row, z)});
      if (depth) survey.depths.push_back(measured);
      continue;
    }
    const double tilt = table.number(row, inclination.value_or(0));
    const double bearing = table.number(row, azimuth.value_or(0));
    if (tilt < 0 || tilt > 180)
      refuse("give an inclination in degrees from 0, straight down, to 180");
    const Vec3 next{sine_of_degrees(tilt) * sine_of_degrees(bearing),
                    sine_of_degrees(tilt) * sine_of_degrees(bearing + 90),
                    -sine_of_degrees(tilt + 90)};
    if (survey.points.empty()) {
      survey = {{Vec3{}}, {measured}, true};
    } else if (norm(next + heading) < 1e-6) {
      refuse("the well turns straight back here; add a station in between");
    } else {
      add_arc(heading, next, measured, survey);
    }
    heading = next;
  }
  return survey;
}

}  // namespace anisotet
