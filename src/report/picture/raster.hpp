#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <tuple>
#include <vector>

namespace anisotet {

struct Rgb {
  std::uint8_t r, g, b;
};

/// A pixel is a fill with a level of ink over it, and together they fit one byte of a palette.
/// The first fills are the bands of the colour bar, from low to high.
inline constexpr int kBands = 32, kOutOfBoundsFill = kBands, kPaperFill = kBands + 1;
inline constexpr int kFills = kBands + 2, kInkLevels = 7;
Rgb fill_colour(int fill);

/// In pixels from the top left corner of a picture.
struct Pixel {
  double x, y;
};

class Raster {
 public:
  Raster() = default;
  Raster(int width, int height);

  int width() const { return width_; }
  int height() const { return height_; }
  int fill_at(int x, int y) const { return pixels_[place(x, y)] / kInkLevels; }
  int ink_at(int x, int y) const { return pixels_[place(x, y)] % kInkLevels; }

  /// Replaces a pixel, if there is one there.
  void set(int x, int y, int fill, int ink = 0);
  /// Puts at least this share of the darkest ink on a pixel, if there is one there.
  void darken(int x, int y, double share);
  /// A smooth line with round ends. `strength` is 1 for the darkest ink.
  void line(const Pixel& a, const Pixel& b, double thickness, double strength);
  /// Fills what lies between two distances from a centre.
  void ring(const Pixel& centre, double inner, double outer, int fill);
  void paste(const Raster& other, int left, int top);
  /// Adds what is painted on another picture of this size. What is out of bounds stays on top.
  void overlay(const Raster& other);

  /// Half as wide and high. What is out of bounds stays visible.
  Raster halved() const;
  std::string png() const;

  static auto members(auto& self) { return std::tie(self.width_, self.height_, self.pixels_); }

 private:
  std::size_t place(int x, int y) const { return std::size_t(y) * width_ + x; }

  int width_ = 0, height_ = 0;
  std::vector<std::uint8_t> pixels_;
};

}  // namespace anisotet
