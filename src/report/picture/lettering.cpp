#include "report/picture/lettering.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <sstream>

namespace anisotet {
namespace {

/// In units of a tenth of a digit's height, up from the base line. "M x y" moves the pen, "L x y"
/// draws a line, and "A x y rx ry from to" draws an arc of an ellipse between angles in degrees.
struct Glyph {
  char letter;
  double width;
  const char* strokes;
};

constexpr double kLetterGap = 2.4, kSpaceWidth = 2.5;
constexpr auto kGlyphs = std::to_array<Glyph>({
    {'0', 6, "A 3 5 3 5 0 360"},
    {'1', 5, "M .5 8 L 3.2 10 L 3.2 0"},
    {'2', 6, "A 3 7.3 2.8 2.7 165 -40 L 0 0 L 6 0"},
    {'3', 6, "A 2.9 7.6 2.7 2.4 155 -90 A 2.9 2.6 3.1 2.6 90 -160"},
    {'4', 6, "M 4.6 0 L 4.6 10 L 0 3 L 6.3 3"},
    {'5', 6, "M 5.4 10 L 1 10 L .6 5.5 A 2.8 3.2 3.2 3.2 133 -150"},
    {'6', 6, "A 3 3.1 3 3.1 0 360 A 3.8 4 3.8 6 68 190"},
    {'7', 6, "M 0 10 L 6 10 L 2 0"},
    {'8', 6, "A 3 7.7 2.6 2.3 0 360 A 3 2.7 3 2.7 0 360"},
    {'9', 6, "A 3 6.9 3 3.1 0 360 A 2.2 6 3.8 6 248 370"},
    {'.', 1, "A .5 .3 .2 .2 0 360"},
    {',', 1, "M .8 .6 L .1 -1.6"},
    {':', 1, "A .5 .3 .2 .2 0 360 A .5 6.3 .2 .2 0 360"},
    {'-', 5, "M 0 4.5 L 5 4.5"},
    {'+', 6, "M 0 4.5 L 6 4.5 M 3 1.5 L 3 7.5"},
    {'=', 6, "M 0 3 L 6 3 M 0 6 L 6 6"},
    {'a', 6, "A 3 3.5 3 3.5 0 360 M 6 7 L 6 0"},
    {'b', 6, "A 3 3.5 3 3.5 0 360 M 0 10.5 L 0 0"},
    {'c', 5, "A 3 3.5 3 3.5 45 315"},
    {'d', 6, "A 3 3.5 3 3.5 0 360 M 6 10.5 L 6 0"},
    {'e', 6, "M 0 3.7 L 6 3.7 A 3 3.5 3 3.5 3 320"},
    {'f', 3.6, "A 3.2 8.6 1.9 1.9 70 180 L 1.3 0 M 0 7 L 3.5 7"},
    {'h', 5.4, "M 0 10.5 L 0 0 A 2.7 4.3 2.7 2.7 180 0 L 5.4 0"},
    {'i', .6, "M .3 0 L .3 7 A .3 9.8 .15 .15 0 360"},
    {'l', .6, "M .3 0 L .3 10.5"},
    {'m', 9, "M 0 7 L 0 0 A 2.25 4.7 2.25 2.3 180 0 L 4.5 0 A 6.75 4.7 2.25 2.3 180 0 L 9 0"},
    {'n', 5.4, "M 0 7 L 0 0 A 2.7 4.3 2.7 2.7 180 0 L 5.4 0"},
    {'o', 6.2, "A 3.1 3.5 3.1 3.5 0 360"},
    {'p', 6, "A 3 3.5 3 3.5 0 360 M 0 7 L 0 -3"},
    {'r', 3.2, "M 0 7 L 0 0 A 2.8 4.2 2.8 2.8 180 80"},
    {'s', 4.8, "A 2.4 5.3 2.2 1.7 30 270 A 2.4 1.8 2.4 1.8 90 -155"},
    {'t', 3.6, "M 1.2 9.3 L 1.2 1.6 A 2.8 1.6 1.6 1.6 180 300 M 0 7 L 3.5 7"},
    {'u', 5.4, "M 0 7 L 0 2.7 A 2.7 2.7 2.7 2.7 180 360 M 5.4 7 L 5.4 0"},
    {'v', 5.8, "M 0 7 L 2.9 0 L 5.8 7"},
    {'w', 9, "M 0 7 L 2.2 0 L 4.5 7 L 6.8 0 L 9 7"},
    {'x', 5.4, "M 0 0 L 5.4 7 M 0 7 L 5.4 0"},
    {'y', 5.8, "M 0 7 L 2.9 0 M 5.8 7 L 1.7 -3"},
    {'z', 5, "M .2 7 L 5 7 L 0 0 L 5 0"},
});

Glyph glyph_for(char letter) {
  const auto found = std::ranges::find(kGlyphs, letter, &Glyph::letter);
  return found == kGlyphs.end() ? Glyph{letter, kSpaceWidth, ""} : *found;
}

void draw_glyph(Raster& raster, const Glyph& glyph, const Pixel& base, double unit) {
  Pixel pen{};
  const auto go = [&](double x, double y, bool drawing) {
    const Pixel to{base.x + unit * x, base.y - unit * y};
    if (drawing) raster.line(pen, to, 1.15 * unit, 1);
    pen = to;
  };
  std::istringstream strokes(glyph.strokes);
  strokes.imbue(std::locale::classic());
  char command = 0;
  for (double x = 0, y = 0; strokes >> command >> x >> y;) {
    if (command != 'A') {
      go(x, y, command == 'L');
      continue;
    }
    constexpr int kChords = 24;
    double rx = 0, ry = 0, from = 0, to = 0;
    strokes >> rx >> ry >> from >> to;
    for (int k = 0; k <= kChords; ++k) {
      const double angle = std::lerp(from, to, double(k) / kChords) * std::numbers::pi / 180;
      go(x + rx * std::cos(angle), y + ry * std::sin(angle), k > 0);
    }
  }
}

}  // namespace

double text_width(std::string_view text, double size) {
  double width = -kLetterGap;
  for (const char letter : text) width += glyph_for(letter).width + kLetterGap;
  return width * size / 10;
}

void draw_text(Raster& raster, std::string_view text, const Pixel& at, double size, double anchor) {
  Pixel base{at.x - anchor * text_width(text, size), at.y + size / 2};
  for (const char letter : text) {
    const Glyph glyph = glyph_for(letter);
    draw_glyph(raster, glyph, base, size / 10);
    base.x += (glyph.width + kLetterGap) * size / 10;
  }
}

}  // namespace anisotet
