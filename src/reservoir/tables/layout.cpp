#include "reservoir/tables/layout.hpp"

#include <fmt/core.h>

#include <set>

#include "io/text.hpp"
#include "reservoir/tables/header.hpp"
#include "reservoir/tables/row_shape.hpp"

namespace anisotet {
namespace {

/// Some programs end each well with -999.
bool is_rule(std::string_view line) {
  return stripped(line, " \t-=_*+|,;\f\x1a").empty() || stripped(line) == "-999";
}

class LayoutReader {
 public:
  LayoutReader(std::string_view text, const TextLines& lines, std::size_t listed,
               const KnowsHeading& knows, Table& table)
      : lines_(lines),
        knows_(knows),
        table_(table),
        separator_(separator_of(lines)),
        records_(split_records(text, separator_)) {
    for (const CsvLine& record : records_) {
      refuse_hidden_rows(record);
      start_ += record.number <= listed;
      shapes_.push_back(record.number <= listed ? RowShape() : RowShape(record));
    }
  }

  void read() {
    const std::optional<RowShape> usual = usual_shape(shapes_);
    if (!usual) return;
    usual_ = *usual;
    table_.separator = separator_;
    for (std::size_t r = 0; r < records_.size(); ++r) {
      if (shapes_[r].is_like(usual_)) last_ = r;
    }
    if (table_.headings.empty()) find_header();
    for (first_ = start_; first_ < last_ && !shapes_[first_].is_like(usual_);) ++first_;
    std::string well;
    for (std::size_t r = 0; r < records_.size(); ++r) {
      if (is_row(r)) {
        table_.rows.push_back({records_[r].number, std::move(records_[r].cells), well});
      } else if (const auto name = well_named_in(line_of(r))) {
        well = *name;
        in_titles_ = true;
        continue;
      } else {
        pass_over(r);
        continue;
      }
      in_titles_ = false;
    }
    if (!table_.rows.empty()) align_rows(lines_, usual_.width, table_);
  }

 private:
  std::string_view line_of(std::size_t record) const { return lines_[records_[record].number - 1]; }

  /// A heading may run over several lines, but a stray quote must not swallow rows.
  void refuse_hidden_rows(const CsvLine& record) const {
    for (const std::string& cell : record.cells) {
      if (cell.find('\n') == cell.npos) continue;
      for (const CsvLine& part : split_records(cell, separator_)) {
        if (count_numbers(part.cells) < 2) continue;
        table_.fail(record.number,
                    "a quote opens here and closes on a later line, with rows in "
                    "between; close it, and write a quote within a cell twice");
      }
    }
  }

  std::vector<Span> header_at(std::size_t r) const {
    if (separator_ == ' ' || records_[r].cells.size() == 1)
      return split_header(line_of(r), ' ', usual_.width);
    // Its text may run over several lines.
    const char* end = r + 1 < records_.size() ? line_of(r + 1).data() : lines_.back().end();
    return split_header({line_of(r).data(), end}, separator_, usual_.width);
  }

  long count_known(const std::vector<Span>& header) const {
    return std::ranges::count_if(header, [&](const Span& s) { return knows_(Heading(s.text)); });
  }

  /// Zero for a line that is no header. One with a heading for each column beats any other.
  long merit_as_header(std::size_t r) const {
    if (shapes_[r].numbers > 0 && shapes_[r].words < 3 * shapes_[r].numbers) return 0;
    const std::vector<Span> header = header_at(r);
    const long known = count_known(header);
    if (known < 2) return 0;
    if (header.size() == usual_.width) return 1000 + known;
    const bool is_prose = records_[r].is_marked && known < std::ssize(header);
    return known >= 3 && !is_prose ? known : 0;
  }

  void find_header() {
    constexpr long kMostRowsInTitles = 20;
    std::size_t best = 0, first_row = last_;
    long most = 0, rows = 0;
    for (std::size_t r = 0; r < last_ && rows < kMostRowsInTitles; ++r) {
      const bool is_usual = shapes_[r].is_like(usual_);
      if (is_usual && most > 0) break;
      if (is_usual && rows++ == 0) first_row = r;
      const long merit = merit_as_header(r);
      if (merit > 0 && merit >= most) std::tie(best, most) = std::pair{r, merit};
    }
    if (most > 0) return take_header(best);
    // Headings that mean nothing to the caller must not be taken for a title.
    if (first_row == 0 || shapes_[first_row - 1].numbers > 0) return;
    const std::vector<Span> header = header_at(first_row - 1);
    if (records_[first_row - 1].is_marked || is_rule(line_of(first_row - 1))) return;
    if (header.size() != usual_.width) return;
    if (separator_ != ' ' || count_known(header) > 0) return take_header(first_row - 1);
    table_.warn(records_[first_row - 1].number,
                "this line is taken for a title; if it heads the columns, name them as the manual "
                "does, and otherwise start it with #");
  }

  void take_header(std::size_t at) {
    std::vector<Span> header = header_at(at);
    const char separator = records_[at].cells.size() == 1 ? ' ' : separator_;
    if (at > 0) add_upper_line(line_of(at - 1), separator, header);
    for (start_ = at + 1; start_ < last_ && is_rule(line_of(start_));) ++start_;
    if (shapes_[start_].numbers == 0 && add_units_line(line_of(start_), separator, header))
      ++start_;
    for (const Span& span : header) table_.headings.emplace_back(span.text);
  }

  /// A row with a fault is still a row, so that the fault is named.
  bool is_row(std::size_t r) const {
    const RowShape& shape = shapes_[r];
    if (r < start_ || shape.numbers == 0 || is_rule(line_of(r))) return false;
    if (shape.is_like(usual_)) return true;
    const bool is_between = r > first_ && r < last_;
    if (!shape.starts_with_word && (is_between || (shape.words == 0 && shape.width > 1)))
      return true;
    if (shape.numbers < std::max(2L, usual_.numbers - 1) || shape.words > usual_.words + 2)
      return false;
    if (!shape.starts_with_word || usual_.starts_with_word || is_between) return true;
    return r < first_ ? start_ > 0 : shape.numbers >= usual_.numbers;
  }

  void pass_over(std::size_t r) {
    const std::string_view line = line_of(r);
    const std::size_t number = records_[r].number;
    if (table_.rows.empty()) table_.titles.emplace_back(line);
    if (records_[r].is_marked || is_rule(line)) return;
    if (table_.rows.empty()) {
      header_lines_.insert(stripped(line));
      if (r >= start_ && start_ > 0 && shapes_[r].numbers == 0 && holds_units(line)) {
        table_.fail(number,
                    "it is not clear which column each unit belongs to; put each in "
                    "brackets in its heading");
      }
      if (!shapes_[r].is_like(usual_)) return;
    } else if (header_lines_.contains(stripped(line))) {
      return;
    } else if (r < last_ && merit_as_header(r) > 0) {
      table_.fail(number, "other headings begin here; give each table a file of its own");
    } else if (r < last_) {
      if (!in_titles_) table_.interruptions.push_back(number);
      return;
    }
    if (shapes_[r].numbers >= 2 || (shapes_[r].numbers == 1 && shapes_[r].words == 0))
      table_.warn(number, "this line is left out; if it is no row, start it with #");
  }

  static bool holds_units(std::string_view line) {
    return std::ranges::any_of(words_of(line), [](auto& word) { return bool(find_unit(word)); });
  }

  const TextLines& lines_;
  const KnowsHeading& knows_;
  Table& table_;
  char separator_;
  std::vector<CsvLine> records_;
  std::vector<RowShape> shapes_;
  RowShape usual_;
  std::size_t start_ = 0;             ///< The first record after the header.
  std::size_t first_ = 0, last_ = 0;  ///< Of those after it with the usual shape.
  std::set<std::string_view> header_lines_;
  bool in_titles_ = false;  ///< Of a further well.
};

}  // namespace

std::optional<std::string> well_named_in(std::string_view line) {
  line = stripped(line, " \t#%/,;\"");
  const std::size_t colon = line.find_first_of(":=");
  const std::size_t end = colon != line.npos ? colon : line.find_last_of(" \t,;");
  if (end == line.npos) return {};
  std::string key;
  for (const std::string& word : words_of(line.substr(0, end))) key += word;
  if (!is_word_of(key, "well wellname wellbore wellborename borehole name")) return {};
  return std::string(stripped(line.substr(end + 1), " \t,;'\""));
}

void read_layout(std::string_view text, const TextLines& lines, std::size_t listed,
                 const KnowsHeading& knows, Table& table) {
  LayoutReader(text, lines, listed, knows, table).read();
}

}  // namespace anisotet
