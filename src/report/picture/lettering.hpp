#pragma once

#include <string_view>

#include "report/picture/raster.hpp"

/// The labels of PNG files, in UTF-8. The font is built in, so the machine needs none.
namespace anisotet {

/// `size` is the height of a digit.
double text_width(std::string_view text, double size);

/// `at` is on the middle line of the text. `anchor` is 0 at its start, 0.5 midway, 1 at its end.
void draw_text(Raster& raster, std::string_view text, const Pixel& at, double size, double anchor);

}  // namespace anisotet
