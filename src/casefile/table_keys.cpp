#include "casefile/table_keys.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "formula/tokens.hpp"
#include "io/text.hpp"
#include "reservoir/tables/numbers.hpp"
#include "reservoir/tables/table.hpp"

namespace anisotet {
namespace {

/// Fails at a row, which is counted from zero.
using RowFault = std::function<void(std::size_t row, std::string_view text)>;

/// The rows may also descend.
void put_in_order(Lookup& table, const RowFault& fail) {
  std::vector<double>& arguments = table.arguments;
  if (arguments.size() < 2 || arguments.front() == arguments.back())
    fail(0, "a table needs rows at two or more different arguments; give a number in its place");
  const double sign = arguments.front() < arguments.back() ? 1 : -1;
  for (std::size_t k = 1; k < arguments.size(); ++k) {
    if (sign * arguments[k] < sign * arguments[k - 1])
      fail(k, fmt::format("{:g} follows {:g}; sort the rows by their first column", arguments[k],
                          arguments[k - 1]));
  }
  if (sign > 0) return;
  std::ranges::reverse(arguments);
  std::ranges::reverse(table.values);
}

Lookup table_from_rows(const Entry& entry) {
  Lookup table{entry.name, {}, {}};
  for (const Entry& row : entry.children) {
    const auto is_number = [](const Entry& cell) {
      return cell.is(Entry::Kind::number) && std::isfinite(cell.number);
    };
    if (!row.is(Entry::Kind::list) || row.children.size() != 2 ||
        !std::ranges::all_of(row.children, is_number))
      row.fail_expecting("two numbers, as in [300, 15]");
    table.arguments.push_back(row.children[0].number);
    table.values.push_back(row.children[1].number);
  }
  put_in_order(table, [&](std::size_t row, std::string_view text) {
    (row == 0 ? entry : entry.children[row]).fail(text);
  });
  return table;
}

/// Those of the argument and of the value. Columns of words, or of nothing, do not count.
std::array<std::size_t, 2> columns_of(const Table& file, const Entry& column) {
  std::vector<std::size_t> numeric;
  for (std::size_t c = 0;
       c < std::ranges::max(
               file.rows, {}, [](const TableRow& row) { return row.cells.size(); })
               .cells.size();
       ++c) {
    if (std::ranges::any_of(file.rows,
                            [&](const TableRow& row) { return Readings(row.cell(c)).is_number(); }))
      numeric.push_back(c);
  }
  Words headings;
  for (const Heading& heading : file.headings) headings.emplace_back(heading.text);
  if (numeric.size() < 2)
    file.fail(0, "it needs two columns of numbers: the argument, and the value");
  if (!column && numeric.size() > 2) {
    file.fail(0, fmt::format("it has {} columns of numbers{}{}; choose one, as in {{ file = "
                             "\"steel.csv\", column = 2 }}",
                             numeric.size(), headings.empty() ? "" : ": ", listing(headings)));
  }
  if (!column) return {numeric[0], numeric[1]};
  const auto is_meant = [&](std::size_t c) {
    if (column.is(Entry::Kind::number)) return column.number == double(c + 1);
    return c < file.headings.size() && (file.headings[c].text == column.text() ||
                                        file.headings[c].words == Heading(column.text()).words);
  };
  if (std::count_if(numeric.begin() + 1, numeric.end(), is_meant) != 1) {
    column.fail(
        fmt::format("that is not just one column of values in {}; give its number from 1{}{}",
                    file.file, headings.empty() ? "" : ", or one of ", listing(headings)));
  }
  return {numeric[0], *std::find_if(numeric.begin() + 1, numeric.end(), is_meant)};
}

Lookup table_from_file(const Entry& entry, const std::filesystem::path& folder,
                       std::vector<std::string>& files_read, std::vector<std::string>& warnings) {
  const bool has_keys = entry.is(Entry::Kind::table);
  if (has_keys) entry.allow({"file", "column"});
  const std::filesystem::path path =
      (has_keys ? entry.require("file", "\"steel.csv\"") : entry).file(folder);
  Table file = parse_table(read_text(path), path.string(),
                           [](const Heading& heading) { return !heading.words.empty(); });
  const auto [of_arguments, of_values] = columns_of(file, entry["column"]);
  for (const std::size_t line : file.interruptions)
    file.warn(line, "this line is no row of the table, and is left out");
  Lookup table{entry.name, {}, {}};
  std::vector<std::size_t> lines;
  for (const TableRow& row : file.rows) {
    const std::optional<double> value =
        of_values < row.cells.size() ? file.value(row, of_values) : std::nullopt;
    if (!value) {
      file.warn(row.line, "this row has no value, and is left out");
      continue;
    }
    table.arguments.push_back(file.number(row, of_arguments));
    table.values.push_back(*value);
    lines.push_back(row.line);
  }
  put_in_order(table, [&](std::size_t row, std::string_view text) {
    file.fail(row == 0 ? 0 : lines[row], text);
  });
  const auto [least, most] = std::ranges::minmax(table.values);
  files_read.push_back(fmt::format("{}: {} rows from {:g} to {:g}, with values from {:g} to {:g}",
                                   path.filename().string(), lines.size(), table.arguments.front(),
                                   table.arguments.back(), least, most));
  std::ranges::move(file.warnings, std::back_inserter(warnings));
  return table;
}

}  // namespace

Lookups read_tables(const Entry& tables, const std::filesystem::path& folder,
                    std::vector<std::string>& files_read, std::vector<std::string>& warnings) {
  if (tables && !tables.is(Entry::Kind::table))
    tables.fail_expecting("a [tables] table with lines like steel = \"steel.csv\"");
  std::vector<Lookup> all;
  for (const Entry& entry : tables.children) {
    std::string_view rest = entry.name;
    if (!is_name_token(next_token(rest)) || !rest.empty())
      entry.fail("an expression could not call this; use letters, digits and _ in its name");
    all.push_back(entry.is(Entry::Kind::list)
                      ? table_from_rows(entry)
                      : table_from_file(entry, folder, files_read, warnings));
  }
  return std::make_shared<const std::vector<Lookup>>(std::move(all));
}

}  // namespace anisotet
