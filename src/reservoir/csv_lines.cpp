#include "reservoir/csv_lines.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "anisotet/error.hpp"

namespace anisotet {
namespace {

constexpr std::string_view kNoBreakSpace = "\u00a0", kMinusSign = "\u2212";
constexpr long kBoxNumbers = 6;

/// The bytes of the blank that a text starts with.
std::size_t blank_length(std::string_view text) {
  if (text.starts_with(kNoBreakSpace)) return kNoBreakSpace.size();
  return text.starts_with(' ') || text.starts_with('\t') ? 1 : 0;
}

std::string_view trimmed(std::string_view text) {
  while (blank_length(text) > 0) text.remove_prefix(blank_length(text));
  while (text.ends_with(' ') || text.ends_with('\t') || text.ends_with(kNoBreakSpace)) {
    text.remove_suffix(text.ends_with(kNoBreakSpace) ? kNoBreakSpace.size() : 1);
  }
  return text;
}

std::string_view first_line(std::string_view text) { return text.substr(0, text.find('\n')); }

/// A spreadsheet's errors, such as #N/A and #DIV/0!, are none.
bool starts_as_comment(std::string_view line) {
  line = trimmed(line);
  const std::string_view word = line.substr(0, line.find_first_of(" \t\",;|"));
  const bool error = word == "#N/A" || word == "#NV" || word.ends_with('!') || word.ends_with('?');
  return (line.starts_with('#') && !error) || line.starts_with('%') || line.starts_with("//");
}

/// Takes records off a text, with one separator.
class RecordScanner {
 public:
  RecordScanner(std::string_view text, char separator) : rest_(text), separator_(separator) {}

  bool at_end() const { return rest_.empty(); }

  CsvLine next() {
    CsvLine line{number_, {}, starts_as_comment(first_line(rest_))};
    numbers_ = 0;
    do {
      line.cells.push_back(cell(line.is_marked));
      numbers_ += cell_number(line.cells.back()).has_value();
    } while (!rest_.empty() && take() != '\n');
    if (separator_ == ' ') std::erase(line.cells, "");
    return line;
  }

 private:
  char take() {
    const char c = rest_.front();
    rest_.remove_prefix(1);
    number_ += c == '\n';
    return c;
  }

  std::string cell(bool in_comment) {
    while (blank_length(rest_) > 0 && !(separator_ == '\t' && rest_[0] == '\t')) {
      rest_.remove_prefix(blank_length(rest_));
    }
    std::string text = quoted_part(in_comment ? first_line(rest_) : rest_);
    while (!rest_.empty() && rest_[0] != '\n' && !ends_cell(text)) {
      if (starts_remark(text)) {
        rest_.remove_prefix(first_line(rest_).size());
      } else {
        text += take();
      }
    }
    return std::string(trimmed(text));
  }

  bool ends_cell(const std::string& text) const {
    if (separator_ != ' ') return rest_[0] == separator_;
    // A no-break space holds a name together.
    return blank_length(rest_) == 1 || (blank_length(rest_) > 1 && may_be_number(text));
  }

  static bool may_be_number(std::string_view text) {
    constexpr std::size_t kLongest = 64;
    return text.size() <= kLongest && cell_number(std::string(trimmed(text)));
  }

  /// A # after the last number of a row.
  bool starts_remark(const std::string& text) const {
    if (rest_[0] != '#' || numbers_ + 1 < kBoxNumbers) return false;
    if (text.empty()) return separator_ == ' ' && rest_.starts_with("# ");
    return text.ends_with(' ') && may_be_number(text);
  }

  /// A quote is plain text unless it opens a cell, and its twin is within `reach`.
  std::string quoted_part(std::string_view reach) {
    if (!reach.starts_with('"')) return {};
    std::size_t close = reach.find('"', 1);
    while (close != reach.npos && reach.substr(close).starts_with("\"\"")) {
      close = reach.find('"', close + 2);
    }
    if (close == reach.npos) return {};
    std::string text;
    const std::size_t left = rest_.size() - close;
    for (take(); rest_.size() > left;) {
      text += take();
      if (text.back() == '"') take();
    }
    take();
    return text;
  }

  std::string_view rest_;
  char separator_;
  std::size_t number_ = 1;
  long numbers_ = 0;  ///< In the record so far.
};

/// No row counts for more than a triangle, so that numbers in names and notes decide nothing.
char best_separator(std::string_view text) {
  char best = ',';
  long most = 0;
  for (const char separator : kSeparators) {
    long numbers = 0;
    for (RecordScanner scanner(text, separator); !scanner.at_end();) {
      const CsvLine line = scanner.next();
      const long count = count_numbers(line.cells);
      if (!line.is_marked || count >= kFewestCoordinates) {
        numbers += std::min(count, kFewestCoordinates);
      }
    }
    if (numbers > most) best = separator;
    most = std::max(most, numbers);
  }
  return best;
}

CsvLine split_alone(std::string_view line) {
  return RecordScanner(line, best_separator(line)).next();
}

void refuse_hidden_rows(const CsvLine& line, std::string_view file) {
  for (std::string_view cell : line.cells) {
    for (bool spans = cell.find('\n') != cell.npos; spans && !cell.empty();) {
      const std::string_view part = first_line(cell);
      cell.remove_prefix(std::min(cell.size(), part.size() + 1));
      if (count_numbers(split_alone(part).cells) < kFewestCoordinates) continue;
      throw InputError(
          fmt::format("{}:{}: a quote opens here and closes on a later line, with coordinates in "
                      "between; close it, and write a quote within a name twice",
                      file, line.number));
    }
  }
}

}  // namespace

std::optional<double> cell_number(std::string cell) {
  for (auto at = cell.find(kMinusSign); at != cell.npos; at = cell.find(kMinusSign, at)) {
    cell.replace(at, kMinusSign.size(), "-");
  }
  if (cell.starts_with('+')) cell.erase(0, 1);
  std::ranges::replace(cell, ',', '.');
  std::ranges::replace_if(
      cell, [](char c) { return c == 'D' || c == 'd'; }, 'e');
  double value = 0;
  const auto [end, error] = std::from_chars(cell.data(), cell.data() + cell.size(), value);
  if (error != std::errc{} || end != cell.data() + cell.size() || !std::isfinite(value)) return {};
  return value;
}

long count_numbers(const CsvCells& cells) {
  return std::ranges::count_if(cells, [](auto& cell) { return cell_number(cell).has_value(); });
}

std::vector<CsvLine> split_records(std::string_view text, char separator) {
  std::vector<CsvLine> lines;
  for (RecordScanner scanner(text, separator); !scanner.at_end();) {
    CsvLine line = scanner.next();
    if (std::ranges::count(line.cells, "") < std::ssize(line.cells))
      lines.push_back(std::move(line));
  }
  return lines;
}

CsvTable read_csv(std::string_view text, std::string_view file) {
  CsvTable table;
  const char separator = best_separator(text);
  for (RecordScanner scanner(text, separator); !scanner.at_end();) {
    CsvLine line = scanner.next();
    refuse_hidden_rows(line, file);
    if (count_numbers(line.cells) < kBoxNumbers) {
      // A row pasted in from elsewhere, or one that a spreadsheet has kept in a single cell.
      std::string whole;
      for (const std::string& cell : line.cells) whole += cell + separator;
      whole.erase(whole.find_last_not_of(separator) + 1);
      CsvLine other = split_alone(whole);
      const long numbers = count_numbers(other.cells);
      if (numbers >= kFewestCoordinates ||
          (numbers == kBoxNumbers && std::ssize(other.cells) == numbers && !other.is_marked)) {
        line = {line.number, std::move(other.cells), other.is_marked};
        if (!line.is_marked) table.odd_lines.push_back(line.number);
      }
    }
    if (std::ranges::count(line.cells, "") < std::ssize(line.cells)) {
      table.lines.push_back(std::move(line));
    }
  }
  return table;
}

}  // namespace anisotet
