#include "reservoir/horizons/map_formats.hpp"

#include <fmt/core.h>

#include "io/text.hpp"
#include "reservoir/description.hpp"
#include "reservoir/tables/listed_columns.hpp"

namespace anisotet {
namespace {

struct MapWord {
  std::string_view text;
  std::size_t line = 0;
};

double map_number(const HeightPoints& given, const MapWord& word) {
  if (const auto value = cell_number(std::string(word.text))) return *value;
  given.source.fail(word.line,
                    fmt::format("\"{}\" is no number; export the grid again", word.text));
}

double map_value(const HeightPoints& given, const MapWord& word) {
  return equal_ignoring_case(word.text, "nan") ? NAN : map_number(given, word);
}

/// Returns the counts of the two directions.
std::array<std::size_t, 2> require_nodes(const HeightPoints& given, const MapWord& first,
                                         const MapWord& second, std::size_t values) {
  const double a = map_number(given, first), b = map_number(given, second);
  if (std::min(a, b) >= 2 && a == std::round(a) && b == std::round(b) && a * b == double(values))
    return {std::size_t(a), std::size_t(b)};
  given.source.fail(first.line,
                    fmt::format("the header promises {} by {} nodes, and the file has {} "
                                "values; export the grid again",
                                a, b, values));
}

/// Values that fill their fields have no blank between them.
std::vector<std::string_view> zmap_fields(std::string_view line, double width) {
  std::vector<std::string_view> fields = split_at_blanks(line);
  const auto is_joined = [&](std::string_view field) {
    return double(field.size()) > width && !cell_number(std::string(field));
  };
  if (width < 1 || std::ranges::none_of(fields, is_joined)) return fields;
  fields.clear();
  for (line = line.substr(0, line.find_last_not_of(" \t") + 1); !stripped(line).empty();) {
    const std::size_t start = line.size() - std::min(line.size(), std::size_t(width));
    fields.insert(fields.begin(), stripped(line.substr(start)));
    line = line.substr(0, start);
  }
  return fields;
}

/// The header stands between two lines that begin with @. The values follow column by column from
/// the west, and each column from the north.
void read_zmap(const TextLines& lines, std::size_t opening, HeightPoints& given) {
  enum Item {
    width,
    null,
    null_text,
    decimals,
    first_column,
    rows,
    columns,
    west,
    east,
    south,
    north
  };
  std::vector<MapWord> header, values;
  std::size_t k = opening + 1;
  for (; k < lines.size() && !stripped(lines[k]).starts_with('@'); ++k) {
    std::string_view line = stripped(lines[k]);
    if (line.empty() || line[0] == '!') continue;
    if (line.ends_with(',')) line.remove_suffix(1);
    for (const std::string_view item : split_at(line, ","))
      header.push_back({stripped(item), k + 1});
  }
  if (lower_case(lines[opening]).find("grid") == std::string::npos || header.size() <= north) {
    given.source.fail(opening + 1,
                      "this is not the header of a ZMAP+ grid; export the horizon as a grid, or as "
                      "columns of x, y and z");
  }
  const auto item = [&](Item which) { return map_number(given, header[which]); };
  const auto optional_item = [&](Item which) {
    return cell_number(std::string(header[which].text));
  };
  const double field_width = optional_item(width).value_or(0);
  for (++k; k < lines.size(); ++k) {
    if (stripped(lines[k], " \t\x1a").find_first_of("!+") == 0 &&
        !cell_number(std::string(split_at_blanks(lines[k])[0])))
      continue;
    for (const std::string_view field : zmap_fields(stripped(lines[k], "\x1a"), field_width))
      values.push_back({field, k + 1});
  }
  const auto [height, length] = require_nodes(given, header[rows], header[columns], values.size());
  const Vec3 low{item(west), item(south), 0}, high{item(east), item(north), 0};
  const std::array nulls{optional_item(null), optional_item(null_text)};
  const double implied = std::pow(10, -optional_item(decimals).value_or(0));
  for (std::size_t n = 0; n < values.size(); ++n) {
    double value = values[n].text == header[null_text].text ? NAN : map_value(given, values[n]);
    // A null value may have been through single precision.
    for (const auto& own : nulls)
      value = own && std::abs(value - *own) <= 1e-7 * std::abs(*own) ? NAN : value;
    if (values[n].text.find_first_of(".eE") == std::string_view::npos) value *= implied;
    const std::size_t column = n / height, row = n % height;
    given.points.push_back({std::lerp(low.x, high.x, double(column) / double(length - 1)),
                            std::lerp(high.y, low.y, double(row) / double(height - 1)), value});
    given.lines.push_back(values[n].line);
  }
}

/// Nineteen numbers, and then the rows from the south, each from the west.
void read_irap(const TextLines& lines, HeightPoints& given) {
  enum Item { rows = 1, step_x, step_y, west, south = 6, columns = 8, degrees, pivot_x, pivot_y };
  constexpr std::size_t kHeaderItems = 19;
  std::vector<MapWord> words;
  for (std::size_t k = 0; k < lines.size(); ++k) {
    for (const std::string_view word : split_at_blanks(lines[k])) words.push_back({word, k + 1});
  }
  if (words.size() < kHeaderItems)
    given.source.fail(1, "its header is cut short; export the grid again");
  const auto item = [&](Item which) { return map_number(given, words[which]); };
  const auto [length, height] =
      require_nodes(given, words[columns], words[rows], words.size() - kHeaderItems);
  const Turn turn{{item(pivot_x), item(pivot_y), 0},
                  sine_of_degrees(item(degrees) + 90),
                  sine_of_degrees(item(degrees))};
  const Vec3 origin{item(west), item(south), 0}, step{item(step_x), item(step_y), 0};
  for (std::size_t n = 0; n < length * height; ++n) {
    const MapWord& word = words[kHeaderItems + n];
    const std::size_t row = n / length, column = n % length;
    given.points.push_back(turn.place(
        origin + Vec3{double(column) * step.x, double(row) * step.y, map_value(given, word)}));
    given.lines.push_back(word.line);
  }
}

}  // namespace

bool read_map_format(std::string_view text, HeightPoints& given) {
  const TextLines lines = split_at(text, "\n");
  const auto first = std::ranges::find_if(lines, [](std::string_view line) {
    return !stripped(line).empty() && stripped(line).find_first_of("!#") != 0;
  });
  if (first == lines.end()) return false;
  const std::vector<std::string_view> words = split_at_blanks(*first);
  if (words[0].starts_with('@')) {
    given.source.titles.assign(lines.begin(), first);
    read_zmap(lines, first - lines.begin(), given);
  } else if (words.size() == 4 && words[0] == "-996") {
    read_irap(lines, given);
  }
  return !given.points.empty();
}

}  // namespace anisotet
