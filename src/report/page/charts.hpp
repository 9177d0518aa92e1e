#pragma once

#include <array>
#include <string>
#include <vector>

#include "report/picture/histogram.hpp"

/// Charts as figures with inline SVG.
namespace anisotet::html {

struct Series {
  std::string name;
  std::vector<std::array<double, 2>> points;
  bool guide = false;       ///< A dashed line to compare with.
  bool is_scatter = false;  ///< Small dots, with no line.
};

struct LineChart {
  std::string title, x_name;
  bool log_x = false;  ///< Otherwise x counts, unless it is measured.
  bool log_y = false;  ///< Zero is then drawn on the axis, and marked as such.
  std::vector<Series> series{};
  bool is_measured = false;  ///< x is any number, and the points get no marks.
  bool has_square_cycles =
      false;  ///< A decade is as wide as it is high, so that slopes can be read.
};

/// Nothing for a chart with no point.
std::string line_chart(const LineChart& chart);

std::string histogram_chart(const std::string& title, const std::string& x_name,
                            const Histogram& histogram);

}  // namespace anisotet::html
