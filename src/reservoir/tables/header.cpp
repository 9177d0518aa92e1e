#include "reservoir/tables/header.hpp"

#include <functional>

#include "reservoir/csv_lines.hpp"

namespace anisotet {
namespace {

/// These never end a heading of several words, and those never begin one.
constexpr std::string_view kLeadingWords =
    "measured meas true vertical vert sub map local utm dog in";
constexpr std::string_view kTrailingWords =
    "section severity rate leg length distance coordinate coord offset in";

bool is_unit_span(const Span& span) {
  const std::vector<std::string> words = words_of(span.text);
  return span.text.find_first_of("([") == 0 || (!words.empty() && find_unit(words[0]));
}

using Belongs = std::function<bool(const Span& last, const Span& next)>;

std::vector<Span> joined(const std::vector<Span>& spans, const Belongs& belongs) {
  std::vector<Span> all;
  for (std::size_t k = 0; k < spans.size(); ++k) {
    if (k > 0 && (is_unit_span(spans[k]) || belongs(spans[k - 1], spans[k]))) {
      all.back().text += " " + spans[k].text;
      all.back().end = spans[k].end;
    } else {
      all.push_back(spans[k]);
    }
  }
  return all;
}

bool is_one_of(const Span& span, std::string_view list) {
  const std::vector<std::string> words = words_of(span.text);
  return words.size() == 1 && is_word_of(words[0], list);
}

bool must_belong(const Span& last, const Span& next) {
  return is_one_of(last, kLeadingWords) || is_one_of(next, kTrailingWords) ||
         (is_one_of(last, "well wellbore hole") && is_one_of(next, "name id"));
}

bool may_belong(const Span& last, const Span& next) {
  return must_belong(last, next) || is_one_of(next, "kb rkb rt msl ss subsea") ||
         (is_one_of(last, "depth") && Heading(next.text).has("md tvd tvdss"));
}

/// A cell takes up the one column of its own number.
std::vector<Span> cells_of(std::string_view line, char separator) {
  if (separator == ' ') return spans_of(line);
  std::vector<Span> spans;
  for (const CsvLine& record : split_records(line, separator)) {
    for (const std::string& cell : record.cells)
      spans.push_back({cell, spans.size(), spans.size() + 1});
  }
  while (!spans.empty() && spans.back().text.empty()) spans.pop_back();
  return spans;
}

/// For each span, the heading that is nearest to it. Nothing unless each has one of its own.
std::vector<std::size_t> headings_in_line_with(const std::vector<Span>& spans,
                                               const std::vector<Span>& header) {
  std::vector<std::size_t> found;
  for (const Span& span : spans) {
    const auto gap = [&](const Span& heading) {
      return double(std::max(span.begin, heading.begin)) - double(std::min(span.end, heading.end));
    };
    const auto nearest = std::ranges::min_element(header, {}, gap);
    const std::size_t column =
        spans.size() == header.size() ? found.size() : nearest - header.begin();
    if (spans.size() != header.size() && gap(*nearest) >= 0) return {};
    if (!found.empty() && column <= found.back()) return {};
    found.push_back(column);
  }
  return found;
}

}  // namespace

std::vector<Span> spans_of(std::string_view line) {
  std::vector<Span> spans;
  std::size_t column = 0;
  char closing = 0;
  for (std::size_t k = 0; k < line.size(); ++k) {
    const bool is_no_break_space = line.substr(k).starts_with("\u00a0");
    k += is_no_break_space;
    const char c = is_no_break_space ? ' ' : line[k];
    const bool is_continuation = (static_cast<unsigned char>(c) & 0xC0) == 0x80;
    if (closing != 0 || (c != ' ' && c != '\t')) {
      if (spans.empty() || spans.back().end < column) spans.push_back({"", column});
      if (c != '"') spans.back().text += c;
      spans.back().end = column + !is_continuation;
    }
    const char twin = c == '(' ? ')' : c == '[' ? ']' : c == '"' ? c : '\0';
    if (c == closing) {
      closing = 0;
    } else if (closing == 0 && twin != 0 && line.find(twin, k + 1) != line.npos) {
      closing = twin;
    }
    column += c == '\t' ? 8 - column % 8 + 1 : !is_continuation;
  }
  if (!spans.empty() && stripped(spans[0].text, "#%/!").empty()) spans.erase(spans.begin());
  return spans;
}

std::vector<Span> split_header(std::string_view line, char separator, std::size_t columns) {
  if (separator != ' ' && line.find(separator) != line.npos) return cells_of(line, separator);
  const std::vector<Span> words = spans_of(line);
  const Belongs by_gap = [](const Span& last, const Span& next) {
    return next.begin < last.end + 2;
  };
  const Belongs never = [](const Span&, const Span&) { return false; };
  for (const Belongs& belongs : {by_gap, Belongs(must_belong), Belongs(may_belong)}) {
    if (auto spans = joined(words, belongs); spans.size() == columns) return spans;
  }
  // Such a word may also be all that is left of a heading.
  const bool has_depth = any_among(words_of(line), "depth");
  if (auto spans = joined(words, never); spans.size() == columns && !has_depth) return spans;
  return joined(words, must_belong);
}

bool add_upper_line(std::string_view line, char separator, std::vector<Span>& header) {
  if (line.find_first_of("0123456789:") != line.npos) return false;
  std::vector<Span> spans = cells_of(line, separator);
  std::erase_if(spans, [](const Span& span) { return span.text.empty(); });
  if (separator == ' ') {
    spans = joined(spans, [](const Span& last, const Span&) { return is_one_of(last, "true"); });
  }
  const std::vector<std::size_t> columns = headings_in_line_with(spans, header);
  const auto completes_depth = [&](std::size_t k) {
    return Heading(spans[k].text).has("measured meas vertical vert subsea") &&
           Heading(header[columns[k]].text).has("depth");
  };
  bool is_upper = false;
  for (std::size_t k = 0; k < columns.size(); ++k) is_upper |= completes_depth(k);
  for (std::size_t k = 0; is_upper && k < columns.size(); ++k)
    header[columns[k]].text = spans[k].text + " " + header[columns[k]].text;
  return is_upper;
}

bool add_units_line(std::string_view line, char separator, std::vector<Span>& header) {
  std::vector<Span> spans = cells_of(line, separator);
  std::erase_if(spans, [](const Span& span) { return stripped(span.text, "#").empty(); });
  const auto is_unit = [](const Span& span) {
    return is_unit_span(span) || find_unit(Heading("(" + span.text + ")").unit);
  };
  if (spans.empty() || 2 * std::ranges::count_if(spans, is_unit) < std::ssize(spans)) return false;
  const std::vector<std::size_t> columns = headings_in_line_with(spans, header);
  for (std::size_t k = 0; k < columns.size(); ++k)
    header[columns[k]].text += " (" + std::string(stripped(spans[k].text, "# ()[]")) + ")";
  return !columns.empty();
}

}  // namespace anisotet
