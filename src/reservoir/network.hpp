#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "reservoir/polygon.hpp"

namespace anisotet {

/// What a CSV file of fractures holds.
struct Network {
  struct Row {
    std::size_t line = 0;
    std::string name;  ///< Empty if the file has no column of names.
    Outline corners;
  };
  std::optional<Bounds3> box;
  std::vector<Row> rows;
  std::vector<std::string> unused_columns;  ///< Headings that are no name or coordinate.
  std::vector<std::string> warnings;
};

/// One polygon a row, as x, y, z of each corner, optionally after a name. A first row of six
/// numbers is the box. A header such as x1, y1, z1 may order the columns otherwise. `text` is
/// decoded already; errors name `file` and the line.
Network parse_network(std::string_view text, std::string_view file);

}  // namespace anisotet
