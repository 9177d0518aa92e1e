#include "reservoir/tables/listed_columns.hpp"

#include <fmt/core.h>

#include "io/text.hpp"

namespace anisotet {
namespace {

/// A line of a LAS header: "NAME.UNIT  VALUE : DESCRIPTION".
struct LasItem {
  explicit LasItem(std::string_view line) {
    const std::size_t dot = std::min(line.find('.'), line.size());
    name = lower_case(stripped(line.substr(0, dot)));
    line.remove_prefix(std::min(dot + 1, line.size()));
    line = line.substr(0, line.rfind(':'));
    unit = line.substr(0, line.find_first_of(" \t"));
    value = stripped(line.substr(unit.size()));
  }

  std::string name;
  std::string_view unit, value;
};

bool is_las_content(std::string_view line) { return !line.empty() && line[0] != '#'; }

enum class LasSection { header, curves, data, other };

LasSection las_section(std::string_view line, bool has_inclinometry) {
  const std::vector<std::string> words = words_of(line.substr(0, line.find('|')));
  if (words.empty()) return LasSection::other;
  const char letter = words[0][0];
  if (letter == 'v' || letter == 'w') return LasSection::header;
  if (words[0] == (has_inclinometry ? "inclinometry" : "log")) {
    if (any_among(words, "parameter")) return LasSection::other;
    return any_among(words, "definition") ? LasSection::curves : LasSection::data;
  }
  if (has_inclinometry || words[0] == "core") return LasSection::other;
  return letter == 'c' ? LasSection::curves : letter == 'a' ? LasSection::data : LasSection::other;
}

void add_las_values(std::string_view line, std::size_t number, bool is_wrapped, Table& table) {
  const std::size_t columns = table.headings.size();
  if (table.rows.empty() || table.rows.back().cells.size() == columns)
    table.rows.push_back({number, {}});
  CsvCells& cells = table.rows.back().cells;
  auto values = split_at_blanks(line);
  if (const auto parts = split_at(line, ","); parts.size() == columns) values = parts;
  for (const std::string_view value : values) cells.emplace_back(stripped(value));
  if (cells.size() == columns || (is_wrapped && cells.size() < columns)) return;
  table.fail(number, fmt::format("it has {} values for {} curves; give one for each, and the NULL "
                                 "value where there is none",
                                 cells.size(), columns));
}

std::size_t read_earthvision_fields(const TextLines& lines, Table& table) {
  std::size_t end = 0;
  for (; end < lines.size() && !is_las_content(stripped(lines[end])); ++end) {
    const auto parts = split_at_blanks(stripped(lines[end], " \t#"));
    if (parts.size() < 2) continue;
    const std::string key = lower_case(parts[0]);
    if (is_word_of(key, "null_value: null:")) table.null = cell_number(std::string(parts[1]));
    if (key != "field:" || parts.size() < 3) continue;
    if (cell_number(std::string(parts[1])) != double(table.headings.size() + 1)) continue;
    Heading& heading = table.headings.emplace_back(parts[2]);
    if (parts.size() == 3) continue;
    const std::string unit = lower_case(parts[3]);
    if (find_unit(unit) || is_word_of(unit, "milliseconds seconds")) heading.unit = unit;
  }
  return table.headings.empty() ? 0 : end;
}

std::size_t read_petrel_header(const TextLines& lines, Table& table) {
  const auto find = [&](std::string_view text) {
    return std::ranges::find_if(lines, [&](auto line) { return stripped(line) == text; });
  };
  const auto begin = find("BEGIN HEADER"), end = begin == lines.end() ? begin : find("END HEADER");
  if (end == lines.end() || end < begin) return 0;
  // An attribute has its type before a comma.
  for (auto line = begin + 1; line < end; ++line)
    table.headings.emplace_back(line->substr(line->find(',') + 1));
  return end + 1 - lines.begin();
}

/// A version, a type, the name with the well head, the count of the logs, and a line for each.
std::size_t read_rms_header(const TextLines& lines, Table& table) {
  constexpr std::size_t kFixedLines = 4;
  if (lines.size() <= kFixedLines || stripped(lines[0]) != "1.0") return 0;
  const double logs = cell_number(std::string(stripped(lines[3]))).value_or(-1);
  if (logs < 0 || logs > double(lines.size() - kFixedLines)) return 0;
  for (const char* name : {"x", "y", "TVDSS"}) table.headings.emplace_back(name);
  const std::size_t end = kFixedLines + std::size_t(logs);
  for (std::size_t k = kFixedLines; k < end; ++k) {
    const std::string_view line = stripped(lines[k]);
    table.headings.emplace_back(line.substr(0, line.find_first_of(" \t")));
  }
  return end;
}

}  // namespace

bool is_las(const TextLines& lines) {
  const auto first =
      std::ranges::find_if(lines, [](auto line) { return is_las_content(stripped(line)); });
  return first != lines.end() && lower_case(stripped(*first)).starts_with("~v");
}

void read_las(const TextLines& lines, Table& table) {
  const bool has_inclinometry = std::ranges::any_of(lines, [](std::string_view line) {
    return line.starts_with('~') && lower_case(line).starts_with("~inclinometry");
  });
  LasSection section = LasSection::other;
  bool is_wrapped = false;
  std::string index_unit;
  for (std::size_t k = 0; k < lines.size(); ++k) {
    const std::string_view line = stripped(lines[k], " \t\x1a");
    if (!is_las_content(line)) continue;
    if (line[0] == '~') {
      section = las_section(line, has_inclinometry);
    } else if (section == LasSection::data) {
      add_las_values(line, k + 1, is_wrapped, table);
    } else if (const LasItem item(line); section == LasSection::header) {
      if (item.name == "wrap") is_wrapped = equal_ignoring_case(item.value, "yes");
      if (item.name == "null") table.null = cell_number(std::string(item.value));
      if (item.name == "strt") index_unit = item.unit;
    } else if (section == LasSection::curves) {
      if (!table.rows.empty())
        table.fail(k + 1, "a second set of curves begins here; give each well a file of its own");
      const auto unit = item.unit.empty() && table.headings.empty() ? index_unit : item.unit;
      table.headings.emplace_back(fmt::format("{} ({})", item.name, unit));
    }
  }
}

std::size_t read_listed_columns(const TextLines& lines, Table& table) {
  for (const auto read : {read_earthvision_fields, read_petrel_header, read_rms_header}) {
    if (const std::size_t end = read(lines, table)) return end;
  }
  return 0;
}

}  // namespace anisotet
