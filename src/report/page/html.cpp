#include "report/page/html.hpp"

#include <fmt/core.h>

#include "io/base64.hpp"
#include "report/page/assets.hpp"
#include "report/summary.hpp"

namespace anisotet::html {
namespace {

/// With these, no list of names can take a page over its size.
constexpr std::size_t kLongestText = 600, kLargestTable = 60000;

}  // namespace

std::string escape(std::string_view text) {
  std::string safe;
  for (const char c : text) {
    const auto byte = static_cast<unsigned char>(c);
    const bool starts_letter = (byte & 0xC0U) != 0x80;
    if (safe.size() >= kLongestText + (starts_letter ? 0 : 3)) return safe + "…";
    if (std::string_view("&<>\"'").find(c) != std::string_view::npos) {
      safe += fmt::format("&#{};", byte);
    } else {
      safe += byte < ' ' ? ' ' : c;
    }
  }
  return safe;
}

std::string base64(std::string_view bytes) {
  std::string text((bytes.size() + 2) / 3 * 4, '=');
  put_base64(bytes, text.data());
  return text;
}

std::string number(double value, int digits) {
  std::string text = fmt::format("{:.{}g}", value == 0 ? 0 : value, digits);
  const std::size_t e = text.find('e');
  if (e == std::string::npos) return text;
  return fmt::format("{}e{}", text.substr(0, e), std::stoi(text.substr(e + 1)));
}

std::string count(std::size_t value) {
  if (value < 1000) return std::to_string(value);
  return fmt::format("{},{:03}", count(value / 1000), value % 1000);
}

std::string percent(double share) { return number(100 * share, 3) + "%"; }

std::string with_unit(std::string_view heading, std::string_view unit) {
  return unit.empty() ? std::string(heading) : fmt::format("{} ({})", heading, unit);
}

std::string table(const Table& rows) {
  std::string markup = R"(<div class="scroll" tabindex="0"><table>)";
  std::size_t shown = 0;
  for (; shown < rows.size() && markup.size() < kLargestTable; ++shown) {
    markup += "<tr>";
    for (const std::string& cell : rows[shown]) {
      markup += fmt::format("<{0}>{1}</{0}>", shown == 0 ? "th" : "td", escape(cell));
    }
    markup += "</tr>\n";
  }
  markup += "</table></div>\n";
  if (shown == rows.size()) return markup;
  return markup + note(count(rows.size() - shown) + " more rows are in the JSON file.");
}

std::string note(std::string_view text) {
  return fmt::format("<p class=\"note\">{}</p>\n", escape(text));
}

std::string grid(std::string_view markup) {
  return markup.empty() ? "" : fmt::format("<div class=\"grid\">\n{}</div>\n", markup);
}

std::string part(std::string_view heading, std::string_view markup) {
  if (markup.empty()) return {};
  return fmt::format("<section>\n<h2>{}</h2>\n{}</section>\n", escape(heading), markup);
}

std::string document(std::string_view title, std::string_view subtitle, std::string_view markup) {
  return fmt::format(R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
      content="default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<link rel="icon" href="data:,">
<title>{0} · anisotet</title>
<style>{3}</style>
</head>
<body>
<header><h1>{0}</h1><p>{1}</p></header>
<main>
{2}</main>
<footer>Made by anisotet {4}</footer>
</body>
</html>
)",
                     escape(title), escape(subtitle), markup, kPageStyle, program_version());
}

}  // namespace anisotet::html
