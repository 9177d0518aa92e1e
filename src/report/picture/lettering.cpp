#include "report/picture/lettering.hpp"

#include <ft2build.h>
#include FT_FREETYPE_H

#include <cmath>
#include <memory>

#include "anisotet/error.hpp"
#include "io/text.hpp"

// C++20 cannot include a file's bytes, but the assembler can.
asm(".pushsection .rodata\n"
    ".hidden anisotet_font_begin, anisotet_font_end\n"
    ".globl anisotet_font_begin, anisotet_font_end\n"
    "anisotet_font_begin: .incbin \"" ANISOTET_FONT_FILE
    "\"\n"
    "anisotet_font_end:\n"
    ".popsection");
extern "C" const FT_Byte anisotet_font_begin[], anisotet_font_end[];

namespace anisotet {
namespace {

constexpr double kDigitHeight = 0.73;  ///< As a share of the font's size.
constexpr double kSubpixels = 64;      ///< FreeType's unit of length.

class Font {
 public:
  explicit Font(double digit_height) {
    FT_Library library = nullptr;
    require(FT_Init_FreeType(&library));
    library_.reset(library);
    require(FT_New_Memory_Face(library, anisotet_font_begin,
                               anisotet_font_end - anisotet_font_begin, 0, &face_));
    require(
        FT_Set_Char_Size(face_, 0, std::lround(digit_height / kDigitHeight * kSubpixels), 0, 0));
  }

  /// Calls draw(glyph, x) for each letter, with x from the text's start, and returns the width.
  template <class Draw>
  double set(std::string_view text, const Draw& draw) const {
    FT_Pos pen = 0;
    for (const char32_t letter : code_points(text)) {
      const FT_UInt glyph = FT_Get_Char_Index(face_, letter < ' ' ? ' ' : letter);
      require(FT_Load_Glyph(face_, glyph, FT_LOAD_NO_HINTING | FT_LOAD_NO_BITMAP | FT_LOAD_RENDER));
      draw(*face_->glyph, double(pen) / kSubpixels);
      pen += face_->glyph->advance.x;
    }
    return double(pen) / kSubpixels;
  }

 private:
  static void require(FT_Error error) {
    if (error != 0) throw Error("cannot draw text: FreeType's error " + std::to_string(error));
  }

  std::unique_ptr<FT_LibraryRec_, FT_Error (*)(FT_Library)> library_{nullptr, FT_Done_FreeType};
  FT_Face face_ = nullptr;  ///< The library owns it.
};

}  // namespace

double text_width(std::string_view text, double size) {
  return Font(size).set(text, [](const FT_GlyphSlotRec&, double) {});
}

void draw_text(Raster& raster, std::string_view text, const Pixel& at, double size, double anchor) {
  const double start = at.x - anchor * text_width(text, size);
  Font(size).set(text, [&](const FT_GlyphSlotRec& glyph, double x) {
    const int left = int(std::lround(start + x)) + glyph.bitmap_left;
    const int top = int(std::lround(at.y + size / 2)) - glyph.bitmap_top;
    for (int row = 0; row < int(glyph.bitmap.rows); ++row) {
      for (int column = 0; column < int(glyph.bitmap.width); ++column) {
        raster.darken(left + column, top + row,
                      glyph.bitmap.buffer[row * glyph.bitmap.pitch + column] / 255.0);
      }
    }
  });
}

}  // namespace anisotet
