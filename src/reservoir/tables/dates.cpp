#include "reservoir/tables/dates.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <chrono>
#include <cmath>

#include "io/text.hpp"
#include "reservoir/tables/words.hpp"
#include "reservoir/units.hpp"

namespace anisotet {
namespace {

constexpr std::string_view kDigits = "0123456789";

/// In English, and as far as they differ in German.
constexpr std::array<std::string_view, 12> kMonthNames{"jan january januar",
                                                       "feb february februar",
                                                       "mar march mrz",
                                                       "apr april",
                                                       "may mai",
                                                       "jun june juni",
                                                       "jul july juli",
                                                       "aug august",
                                                       "sep sept september",
                                                       "oct october okt oktober",
                                                       "nov november",
                                                       "dec december dez dezember"};
constexpr std::string_view kIdleWords =
    "st nd rd th of mon tue wed thu fri sat sun monday tuesday wednesday thursday friday saturday "
    "sunday";

template <class Number>
std::optional<Number> whole_cell_as(std::string_view text) {
  Number value{};
  const auto [end, fault] = std::from_chars(text.data(), text.data() + text.size(), value);
  return fault == std::errc() && end == text.data() + text.size() ? std::optional(value)
                                                                  : std::nullopt;
}

std::optional<double> seconds_of_day(int year, int month, int day) {
  if (month < 1 || month > 12 || day < 1 || day > 31 || year < 1000 || year > 9999) return {};
  const std::chrono::year_month_day date{std::chrono::year(year), std::chrono::month(month),
                                         std::chrono::day(day)};
  if (!date.ok()) return {};
  return si::kDay * double(std::chrono::sys_days(date).time_since_epoch().count());
}

/// What a date is written with.
struct DateParts {
  std::vector<std::string_view> numbers;
  int month = 0;  ///< If it is named.
  bool is_sound = true;

  explicit DateParts(std::string_view text) {
    for (const std::string& word : words_of(text)) {
      const auto named = std::ranges::find_if(
          kMonthNames, [&](std::string_view names) { return is_word_of(word, names); });
      is_sound &= named == kMonthNames.end() ? is_word_of(word, kIdleWords) : month == 0;
      if (named != kMonthNames.end()) month = int(named - kMonthNames.begin()) + 1;
    }
    for (std::size_t at = text.find_first_of(kDigits); at != text.npos;
         at = text.find_first_of(kDigits, at)) {
      numbers.push_back(text.substr(at, text.find_first_not_of(kDigits, at) - at));
      at += numbers.back().size();
      is_sound &= numbers.back().size() <= 4;
    }
  }

  int number(std::size_t k) const { return whole_cell_as<int>(numbers[k]).value_or(0); }
  int year(std::size_t k) const {
    return numbers[k].size() != 2 ? number(k) : number(k) + (number(k) < 69 ? 2000 : 1900);
  }
};

}  // namespace

std::optional<double> time_of_day(std::string_view text) {
  const std::string lower = lower_case(stripped(text));
  text = lower;
  std::optional<double> after_noon;
  double zone = 0;
  if (text.ends_with("am") || text.ends_with("pm")) after_noon = text.ends_with("pm") ? 12 : 0;
  text = stripped(text, " apmzutc");
  if (const std::size_t sign = text.find_first_of("+-"); sign != text.npos) {
    const std::optional<double> offset = time_of_day(text.substr(sign + 1));
    if (!offset) return {};
    zone = text[sign] == '+' ? *offset : -*offset;
    text = stripped(text.substr(0, sign));
  }
  const std::vector<std::string_view> parts = split_at(text, ":");
  if (parts.size() < 2 || parts.size() > 3) return {};
  std::string last(parts.size() == 3 ? parts[2] : "0");
  std::ranges::replace(last, ',', '.');
  const auto hours = whole_cell_as<unsigned>(parts[0]), minutes = whole_cell_as<unsigned>(parts[1]);
  const auto seconds = whole_cell_as<double>(last);
  if (!hours || !minutes || !seconds || *hours > (after_noon ? 12 : 24) || *minutes > 59 ||
      !(*seconds < 61))
    return {};
  return 3600.0 * (after_noon ? *hours % 12 + *after_noon : *hours) + 60.0 * *minutes + *seconds -
         zone;
}

DateReadings::DateReadings(std::string_view text) {
  double time = 0;
  if (const std::size_t colon = text.find(':'); colon != text.npos) {
    const std::size_t gap = text.find_last_of(" Tt_", colon);
    const std::optional<double> own =
        gap == text.npos ? std::nullopt : time_of_day(text.substr(gap + 1));
    if (!own) return;
    time = *own;
    text = text.substr(0, gap);
  }
  const DateParts parts(text);
  const std::size_t count = parts.numbers.size();
  if (!parts.is_sound || count == 0 || count > 3) return;
  const bool starts_with_year = parts.numbers[0].size() == 4;
  const auto set = [&](int year, int month, int day) {
    day_first = month_first = seconds_of_day(year, month, day);
  };
  if (parts.month > 0) {
    if (count == 1) set(parts.year(0), parts.month, 1);
    if (count == 2)
      set(parts.year(starts_with_year ? 0 : 1), parts.month,
          parts.number(starts_with_year ? 1 : 0));
  } else if (count == 2) {
    // A month, which must not be taken for a number with decimals.
    const bool has_year = starts_with_year || parts.numbers[1].size() == 4;
    if (has_year && words_of(text).empty() &&
        stripped(text).find_first_of("-/") == parts.numbers[0].size())
      set(parts.number(starts_with_year ? 0 : 1), parts.number(starts_with_year ? 1 : 0), 1);
  } else if (count == 3 && text.find_first_of("-/.") != text.npos && text.find(',') == text.npos) {
    if (starts_with_year)
      set(parts.number(0), parts.number(1), parts.number(2));
    else
      set(parts.year(2), parts.number(1), parts.number(0));
    // Nobody writes the month first with points.
    if (!starts_with_year && text.find('.') == text.npos)
      month_first = seconds_of_day(parts.year(2), parts.number(0), parts.number(1));
  }
  if (day_first) *day_first += time;
  if (month_first) *month_first += time;
}

std::string date_text(double seconds) {
  const std::chrono::sys_seconds moment{std::chrono::seconds(std::llround(seconds))};
  const auto day = std::chrono::floor<std::chrono::days>(moment);
  const std::chrono::year_month_day date(day);
  const std::chrono::hh_mm_ss time(moment - day);
  return fmt::format("{:04}-{:02}-{:02}", int(date.year()), unsigned(date.month()),
                     unsigned(date.day())) +
         (moment == day ? ""
                        : fmt::format(" {:02}:{:02}:{:02}", time.hours().count(),
                                      time.minutes().count(), time.seconds().count()));
}

}  // namespace anisotet
