#include "reservoir/survey.hpp"

#include <fmt/core.h>

#include <numbers>

#include "discrete/system.hpp"
#include "reservoir/description.hpp"
#include "reservoir/tables/numbers.hpp"

namespace anisotet {
namespace {

/// Each straight piece of an arc turns by this many radians at most.
constexpr double kMostTurn = 5 * std::numbers::pi / 180;
/// A station may be given twice, with angles that differ by rounding: this many radians.
constexpr double kSameHeading = 2e-3;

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

class SurveyReader {
 public:
  SurveyReader(Table& table, const FileMeaning& meaning) : table_(table), meaning_(meaning) {}

  Survey read(bool has_start) {
    const auto azimuth = find_column(table_, Role::azimuth);
    auto tilt = find_column(table_, Role::inclination);
    if (!tilt) tilt = find_column(table_, Role::dip);
    depth_ = find_column(table_, Role::measured_depth);
    const bool has_angles =
        azimuth && tilt && (depth_ || (depth_ = find_column(table_, Role::depth)));
    const auto places =
        has_angles && has_start ? std::nullopt : find_place_columns(table_, meaning_);
    if (places && !(has_angles && (lacks_datum(*places) || may_be_offsets(*places)))) {
      read_places(*places, has_start);
    } else if (has_angles) {
      read_angles(*tilt, *azimuth);
    } else {
      table_.fail(0,
                  "its columns are not known; head them x, y, z or md, inc, azi, where md is the "
                  "depth along the well");
    }
    if (!table_.interruptions.empty()) {
      const std::size_t line = table_.interruptions[0];
      if (!depth_)
        table_.fail(line,
                    "this is no row; start it with #, or put another well in a file of its own");
      table_.warn(line, fmt::format("this is the first of {} lines between the stations that are "
                                    "left out; start them with #",
                                    table_.interruptions.size()));
    }
    return std::move(survey_);
  }

 private:
  bool lacks_datum(const PlaceColumns& place) const {
    return place.has_offsets || (place.vertical == Role::vertical_depth && !meaning_.depths);
  }

  /// A report of angles often gives North and East from the well head.
  bool may_be_offsets(const PlaceColumns& place) const {
    return place.vertical != Role::z && table_.headings[place.columns[0]].has("east e");
  }

  /// A true value may equal a null one, but then it is near those of the rows beside it.
  double number(std::size_t r, std::size_t column) const {
    const TableRow& row = table_.rows[r];
    const double value = table_.number(row, column);
    if (!is_usual_null(value)) return value;
    ValueRange near;
    for (std::size_t k = r - std::min<std::size_t>(r, 2); k <= r + 2 && k < table_.rows.size();
         ++k) {
      const double other = table_.number(table_.rows[k], column);
      if (other != value) near.note(other);
    }
    const double reach = std::max(near.highest - near.lowest, 50.0);
    const bool is_level = near.lowest > near.highest && std::abs(value) < 1e4;
    if (is_level || (value > near.lowest - reach && value < near.highest + reach)) return value;
    table_.refuse_null(row, column);
  }

  /// False for a station that is the last one again.
  bool advances(const TableRow& row, double depth, bool is_same) const {
    if (survey_.depths.empty() || depth > survey_.depths.back()) return true;
    if (depth == survey_.depths.back() && is_same) return false;
    table_.fail(row.line,
                "the measured depth does not increase; put the stations in order, with one "
                "for each depth, and name each well in a column `well`");
  }

  void read_places(const PlaceColumns& place, bool has_start) {
    survey_.is_relative = lacks_datum(place) || (has_start && place.vertical != Role::z);
    if (!has_start && !place.has_offsets && survey_.is_relative) {
      table_.fail(0,
                  "a TVD is measured from the rig floor, whose height is not known; give the "
                  "place of the first station as from = [x, y, z], or if the TVD is from z = 0, "
                  "write path = { file = \"...\", depths = true }");
    }
    if (!depth_ && place.vertical != Role::depth) depth_ = bare_depth_along_well();
    std::vector<std::size_t> columns(place.columns.begin(), place.columns.end());
    if (depth_) columns.push_back(*depth_);
    const std::vector<double> factors = length_factors(table_, columns, meaning_.units);
    for (std::size_t r = 0; r < table_.rows.size(); ++r) {
      const auto length = [&](std::size_t k) { return factors[k] * number(r, columns[k]); };
      const Vec3 p{length(0), length(1), place.factors[2] * length(2)};
      const bool is_same = !survey_.points.empty() && p == survey_.points.back();
      if (depth_ ? !advances(table_.rows[r], length(3), is_same) : is_same) continue;
      survey_.points.push_back(p);
      if (depth_) survey_.depths.push_back(length(3));
      warn_of_hairpin(table_.rows[r]);
    }
    const Vec3 first = survey_.is_relative ? survey_.points[0] : Vec3{};
    for (Vec3& p : survey_.points) p -= first;
  }

  /// Beside a z, a column "depth" is measured along the well if it rises all the way.
  std::optional<std::size_t> bare_depth_along_well() const {
    const auto column = find_column(table_, Role::depth);
    for (std::size_t r = 1; column && r < table_.rows.size(); ++r) {
      if (number(r, *column) <= number(r - 1, *column)) return {};
    }
    return column;
  }

  void warn_of_hairpin(const TableRow& row) {
    const std::vector<Vec3>& p = survey_.points;
    const std::size_t n = p.size();
    if (depth_ || n < 3 || has_hairpin_) return;
    if (dot(normalized(p[n - 1] - p[n - 2]), normalized(p[n - 2] - p[n - 3])) > -0.1) return;
    has_hairpin_ = true;
    table_.warn(row.line,
                "the path turns by more than a right angle to come here; if another well "
                "begins, name each in a column `well`");
  }

  /// A dip is measured from the horizontal. Whichever sign the steepest has is downwards.
  double sign_of_dips(std::size_t column) {
    double steepest = 0;
    for (const TableRow& row : table_.rows) {
      const double dip = table_.number(row, column);
      if (std::abs(dip) > std::abs(steepest) && !is_usual_null(dip)) steepest = dip;
    }
    if (steepest <= 0) return -1;
    table_.warn(0,
                "a dip is taken as the angle below the horizontal, so that 90 is straight down; "
                "if 0 is, head the column inc");
    return 1;
  }

  /// In degrees from straight down. `dip_sign` is zero for an inclination.
  double inclination(const TableRow& row, std::size_t column, double dip_sign) const {
    const double given = table_.number(row, column);
    if (is_usual_null(given)) table_.refuse_null(row, column);
    const double angle = given * table_.unit_of(column, Quantity::angle).value_or(1);
    const double tilt = dip_sign == 0 ? angle : 90 - dip_sign * angle;
    constexpr double kRounding = 0.01;
    if (tilt > -kRounding && tilt < 180 + kRounding) return std::clamp(tilt, 0.0, 180.0);
    table_.fail(row.line,
                "give an inclination in degrees from 0, straight down, to 180, or a dip "
                "from -90 to 90");
  }

  double bearing(const TableRow& row, std::size_t column) const {
    const double given = table_.number(row, column);
    if (is_usual_null(given)) table_.refuse_null(row, column);
    const double angle = given * table_.unit_of(column, Quantity::angle).value_or(1);
    if (std::abs(angle) <= 720) return angle;
    table_.fail(row.line, "give an azimuth in degrees from 0, north, to 360");
  }

  void read_angles(std::size_t tilt_column, std::size_t azimuth_column) {
    const std::size_t depth_column = depth_.value_or(0);
    const double factor = length_factors(table_, {depth_column}, meaning_.units)[0];
    const bool is_dip = role_of(table_.headings[tilt_column]) == Role::dip;
    const double dip_sign = is_dip ? sign_of_dips(tilt_column) : 0;
    Vec3 heading;
    for (std::size_t r = 0; r < table_.rows.size(); ++r) {
      const TableRow& row = table_.rows[r];
      const double depth = factor * number(r, depth_column);
      const double tilt = inclination(row, tilt_column, dip_sign);
      // A vertical station has no azimuth, and often none is given.
      const double azimuth = tilt == 0 ? 0 : bearing(row, azimuth_column);
      const Vec3 next{sine_of_degrees(tilt) * sine_of_degrees(azimuth),
                      sine_of_degrees(tilt) * sine_of_degrees(azimuth + 90),
                      -sine_of_degrees(tilt + 90)};
      if (!advances(row, depth, norm(next - heading) < kSameHeading)) continue;
      if (survey_.points.empty()) {
        survey_ = {{Vec3{}}, {depth}, true};
      } else if (norm(next + heading) < 1e-6) {
        table_.fail(row.line, "the well turns straight back here; add a station in between");
      } else {
        add_arc(heading, next, depth, survey_);
      }
      heading = next;
    }
  }

  Table& table_;
  const FileMeaning& meaning_;
  std::optional<std::size_t> depth_;  ///< The column of the measured one.
  Survey survey_;
  bool has_hairpin_ = false;
};

}  // namespace

Survey read_survey(Table& table, const FileMeaning& meaning, bool has_start) {
  return SurveyReader(table, meaning).read(has_start);
}

}  // namespace anisotet
