#include "report/page/figures.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "report/page/assets.hpp"
#include "report/page/html.hpp"

namespace anisotet::html {
namespace {

/// A picture wider than this many times its height gets a whole row, and is turned on a phone.
constexpr double kWideRatio = 2.2;

std::string colour_code(int fill) {
  const Rgb colour = fill_colour(fill);
  return fmt::format("#{:02x}{:02x}{:02x}", colour.r, colour.g, colour.b);
}

std::string tick_labels(const std::vector<Tick>& ticks) {
  std::string markup;
  for (const Tick& tick : ticks) {
    markup += fmt::format(R"(<span style="--at:{:.2f}%">{}</span>)", 100 * tick.at, tick.label);
  }
  return markup;
}

/// As many as fit side by side on a phone.
std::string tick_labels(double start, double end, int most) {
  constexpr std::size_t kLettersInRow = 30;
  std::vector<Tick> ticks = linear_ticks(start, end, most);
  while (most > 3 && !ticks.empty() && ticks.size() * ticks.back().label.size() > kLettersInRow) {
    ticks = linear_ticks(start, end, --most);
  }
  return tick_labels(ticks);
}

std::string colour_bar(const ColourScale& scale, bool out_of_bounds) {
  std::string stops;
  for (int band = 0; band < kBands; ++band) {
    stops += fmt::format(",{} 0 {:g}%", colour_code(band), 100.0 * (band + 1) / kBands);
  }
  return fmt::format(
      R"(<div class="key"><i>{}</i><div class="bar" style="background:linear-gradient(90deg{}) ">)"
      R"({}</div>{}</div>)",
      escape(scale.name), stops, tick_labels(bar_ticks(scale)),
      out_of_bounds ? R"(<span class="red">out of bounds</span>)" : "");
}

std::string png_within(const Raster& picture, std::size_t budget) {
  std::string text = base64(picture.png());
  return text.size() <= budget || picture.width() <= 16 ? text
                                                        : png_within(picture.halved(), budget);
}

std::string stretch_remark(const SectionAxis& axis) {
  if (axis.stretch == 1) return {};
  return fmt::format(" <small>{} stretched {:g} times</small>", escape(axis.name), axis.stretch);
}

/// The room that the longest label of an axis needs, in letters.
std::size_t label_room(const SectionAxis& axis) {
  std::size_t room = 1;
  for (const Tick& tick : linear_ticks(axis.start, axis.end, 7)) {
    room = std::max(room, tick.label.size());
  }
  return room;
}

template <std::size_t N>
std::string little_endian(const std::vector<std::array<std::uint16_t, N>>& rows) {
  std::string bytes;
  for (const auto& row : rows) {
    for (const std::uint16_t value : row) bytes += {char(value & 0xFFU), char(value >> 8U)};
  }
  return bytes;
}

}  // namespace

std::string section_figure(const Section& section, std::string_view caption, std::size_t budget) {
  const double ratio = double(section.picture.width()) / section.picture.height();
  const bool wide = ratio > kWideRatio;
  const SectionAxis &across = section.across, &up = section.up;
  return fmt::format(
      R"(<figure class="section{0}" style="--ratio:{1:.4f};--room:{2}ch;--turned-room:{3}ch">)"
      R"(<figcaption>{4}{5}</figcaption><div class="plot"><div class="frame">)"
      R"(<img alt="The solution and the mesh on {6}" src="data:image/png;base64,{7}"></div>)"
      R"(<div class="across">{8}<i>{9}</i></div><div class="up">{10}<i>{11}</i></div></div>{12})"
      "</figure>\n",
      wide ? " wide" : "", ratio, label_room(up), label_room(across), escape(caption),
      stretch_remark(across) + stretch_remark(up), escape(section.equation),
      png_within(section.picture, budget), tick_labels(across.start, across.end, 7),
      escape(across.name), tick_labels(up.start, up.end, wide ? 4 : 7), escape(up.name),
      colour_bar(section.scale, section.out_of_bounds));
}

std::string section_figure(const Section& section, std::size_t budget) {
  const bool self_named = section.equation.starts_with(section.name + " =");
  return section_figure(section, (self_named ? "" : section.name + ": ") + section.equation,
                        budget);
}

std::string cutaway_figure(const Cutaway& cutaway) {
  std::string palette;
  for (int fill = 0; fill <= kOutOfBoundsFill; ++fill) palette += colour_code(fill) + ' ';
  const bool any_red =
      std::ranges::any_of(cutaway.vertices, [](const auto& vertex) { return vertex[3] % 2 == 1; });
  return fmt::format(
      R"(<figure id="cutaway"><canvas tabindex="0" role="img" )"
      R"(aria-label="The mesh with one corner cut away" data-size="{:g} {:g} {:g}" )"
      R"(data-edges="{}" data-palette="{}" data-vertices="{}" data-triangles="{}"></canvas>)"
      R"(<div class="controls"><button data-zoom="1.4" aria-label="Zoom in">+</button>)"
      R"(<button data-zoom="0.7143" aria-label="Zoom out">−</button><button>Reset</button></div>)"
      "{}{}</figure>\n<script>{}</script>\n",
      cutaway.size.x, cutaway.size.y, cutaway.size.z, !cutaway.simplified, palette,
      base64(little_endian(cutaway.vertices)), base64(little_endian(cutaway.triangles)),
      colour_bar(cutaway.scale, any_red),
      note(std::string("The elements of one corner are taken away. Drag or use the arrow keys to "
                       "turn it; hold Shift to move it.") +
           (cutaway.simplified ? " The surface is simplified to keep this page small, so its "
                                 "edges are not drawn."
                               : "")),
      kCutawayScript);
}

}  // namespace anisotet::html
