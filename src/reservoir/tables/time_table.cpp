// How the rows and the headings of a TimeTable are found.
#include "reservoir/tables/time_table.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "reservoir/tables/dates.hpp"
#include "reservoir/tables/layout.hpp"
#include "reservoir/tables/numbers.hpp"

namespace anisotet {
namespace {

bool holds_date(const std::string& cell) {
  return cell.size() >= 6 && !Readings(cell).is_number() && DateReadings(cell).is_date();
}
bool holds_number(const std::string& cell) { return Readings(cell).is_number(); }

bool names_time(const FieldHeading& heading) {
  if (heading.has("on producing produced up down online uptime downtime step rate")) return false;
  return heading.has("date datum dato time t timestamp datetime dateprd elapsed from zeit") ||
         (heading.is(FieldUnit::Kind::time) && heading.unit_text.empty());
}

/// That under which the first lines have the most dates and numbers.
char separator_of_times(std::string_view text) {
  constexpr std::size_t kSampledBytes = 20'000;
  char best = ',';
  long most = 0;
  for (const char separator : kSeparators) {
    long score = 0;
    for (const CsvLine& record : split_records(text.substr(0, kSampledBytes), separator)) {
      if (record.is_marked || record.cells.size() < 2) continue;
      score += 4 * std::ranges::count_if(record.cells, holds_date) +
               std::min(2L, std::ranges::count_if(record.cells, holds_number));
    }
    if (score > most) best = separator;
    most = std::max(most, score);
  }
  return best;
}

class TimeTableReader {
 public:
  TimeTableReader(std::string_view text, TimeTable& made)
      : lines_(split_at(text, "\n")),
        made_(made),
        table_(made.table),
        records_(split_records(text, table_.separator = separator_of_times(text))) {
    for (CsvLine& record : records_) {
      if (table_.separator == ' ') join_parts(record.cells);
      const auto hides_rows = [](const std::string& cell) {
        return std::ranges::count(cell, '\n') > 2;
      };
      if (std::ranges::any_of(record.cells, hides_rows))
        table_.fail(record.number, "a quote opens here and closes lines later; close it");
    }
  }

  void read() {
    const std::size_t first = find_first_row();
    take_header(first);
    std::string well;
    bool has_ended = false;
    for (std::size_t r = 0; r < records_.size(); ++r) {
      CsvLine& record = records_[r];
      if (r >= first && is_row(record)) {
        if (has_ended)
          table_.fail(doubtful_,
                      "this line has no time that can be read; mend it, or start it with #");
        require_width(record);
        table_.rows.push_back({record.number, std::move(record.cells), well});
      } else if (const auto name = well_named_in(lines_[record.number - 1])) {
        well = *name;
      } else if (r > first && !record.is_marked && is_doubtful(record)) {
        has_ended = true;
        doubtful_ = record.number;
      }
    }
    if (has_ended)
      table_.warn(doubtful_,
                  "this line has no time that can be read, and is left out; if it is no row, start "
                  "it with #");
  }

 private:
  /// Between blanks, a time of day goes with its date, and a unit with its heading.
  static void join_parts(CsvCells& cells) {
    for (std::size_t k = cells.size(); k-- > 1;) {
      if (!time_of_day(cells[k]) && cells[k].find_first_of("([") != 0 &&
          !is_word_of(cells[k], "AM PM"))
        continue;
      cells[k - 1] += " " + cells[k];
      cells.erase(cells.begin() + std::ptrdiff_t(k));
    }
  }

  bool is_row(const CsvLine& record) const {
    if (record.is_marked || record.cells.size() <= made_.time_column) return false;
    return has_dates_ ? holds_date(record.cells[made_.time_column])
                      : holds_number(record.cells[made_.time_column]);
  }

  bool is_doubtful(const CsvLine& record) const {
    const auto has_digit = [](const std::string& cell) {
      return cell.find_first_of("0123456789") < 2;
    };
    return std::ranges::any_of(record.cells, has_digit) &&
           std::ranges::count(header_cells_, record.cells) == 0 &&
           !any_among(words_of(record.cells[0]), "total totals sum mean average");
  }

  static std::optional<std::size_t> column_named_time(const CsvLine& record) {
    if (record.cells.size() < 2 || std::ranges::any_of(record.cells, holds_date)) return {};
    const auto found = std::ranges::find_if(
        record.cells, [](const std::string& cell) { return names_time(FieldHeading(cell)); });
    return found == record.cells.end() ? std::nullopt : std::optional(found - record.cells.begin());
  }

  /// The first line below a header with a time in that column, or else the first with a date or
  /// numbers.
  std::size_t find_first_row() {
    constexpr std::size_t kMostTitles = 200;
    const std::size_t end = std::min(records_.size(), kMostTitles);
    for (const bool needs_header : {true, false}) {
      for (std::size_t r = 0; r < end; ++r) {
        if (records_[r].is_marked) continue;
        const CsvCells& cells = records_[r].cells;
        for (std::size_t back = 1; back <= std::min<std::size_t>(r, 3) && !header_; ++back) {
          const auto named = column_named_time(records_[r - back]);
          if (!named || *named >= cells.size() ||
              !(holds_date(cells[*named]) || holds_number(cells[*named])))
            continue;
          header_ = r - back;
          made_.time_column = *named;
        }
        if (!header_ && (needs_header || !starts_unnamed_rows(r))) continue;
        if (const auto date = std::ranges::find_if(cells, holds_date);
            date != cells.end() && !holds_date(cells[made_.time_column]))
          made_.time_column = date - cells.begin();
        has_dates_ = holds_date(cells[made_.time_column]);
        return r;
      }
    }
    table_.fail(
        0,
        "it has no row with a time or a date; give a column such as \"date\" or \"time (days)\"");
  }

  bool starts_unnamed_rows(std::size_t r) {
    const CsvCells& cells = records_[r].cells;
    const long numbers = std::ranges::count_if(cells, holds_number);
    if (std::ranges::any_of(cells, holds_date) ? numbers == 0
                                               : numbers < 2 || !holds_number(cells[0]))
      return false;
    if (r > 0 && records_[r - 1].cells.size() >= cells.size() &&
        std::ranges::none_of(records_[r - 1].cells, holds_number))
      header_ = r - 1;
    return true;
  }

  void take_header(std::size_t first) {
    CsvCells headings = header_ ? records_[*header_].cells : CsvCells(records_[first].cells.size());
    for (std::size_t r = header_.value_or(first); r < first; ++r) {
      const CsvCells& cells = header_cells_.emplace_back(records_[r].cells);
      const auto is_unit = [](const std::string& cell) {
        return find_field_unit(stripped(cell, "()[]")).has_value();
      };
      if (r == header_ || std::ranges::none_of(cells, is_unit)) continue;
      if (table_.separator == ' ' && cells.size() != headings.size())
        table_.fail(records_[r].number,
                    "it is not clear which column each unit belongs to; put each in brackets in "
                    "its heading");
      for (std::size_t k = 0; k < std::min(cells.size(), headings.size()); ++k)
        headings[k] += cells[k].empty() ? "" : fmt::format(" ({})", stripped(cells[k], "()[]"));
    }
    for (std::size_t k = 0; k < headings.size(); ++k) {
      made_.headings.emplace_back(headings[k]);
      if (header_) table_.headings.emplace_back(headings[k]);
      const CsvCells& cells = records_[first].cells;
      if (has_dates_ && !made_.hour_column && k < cells.size() && time_of_day(cells[k]) &&
          k == made_.time_column + 1)
        made_.hour_column = k;
    }
  }

  void require_width(const CsvLine& record) const {
    const std::size_t columns = made_.headings.size(), count = record.cells.size();
    const bool has_surplus =
        std::any_of(record.cells.begin() + std::ptrdiff_t(std::min(columns, count)),
                    record.cells.end(), holds_number);
    if (has_surplus ||
        (table_.separator == ' ' && count != columns && count > made_.time_column + 1))
      table_.fail(
          record.number,
          fmt::format(
              "it has {} cells for {} columns, so it is not clear which is which; give each "
              "column one cell and one heading, and put quotes round any that hold the separator",
              count, columns));
  }

  std::vector<std::string_view> lines_;
  TimeTable& made_;
  Table& table_;
  std::vector<CsvLine> records_;
  std::optional<std::size_t> header_;
  std::vector<CsvCells> header_cells_;
  bool has_dates_ = false;
  std::size_t doubtful_ = 0;  ///< The last line that looks like a row and is none.
};

}  // namespace

TimeTable parse_time_table(std::string_view text, std::string_view file) {
  TimeTable made{{std::string(file)}};
  if (text.find('\0') != text.npos) made.table.fail(0, "it is no text file; export it as CSV");
  TimeTableReader(text, made).read();
  made.table.find_decimals();
  return made;
}

std::vector<std::size_t> TimeTable::columns_of_numbers() const {
  std::vector<std::size_t> columns;
  for (std::size_t c = 0; c < headings.size(); ++c) {
    const auto has_number = [&](const TableRow& row) { return Readings(row.cell(c)).is_number(); };
    if (c != time_column && std::ranges::any_of(table.rows, has_number)) columns.push_back(c);
  }
  return columns;
}

}  // namespace anisotet
