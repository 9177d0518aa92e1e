#include "report/picture/raster.hpp"

#include <png.h>

#include <algorithm>
#include <cmath>

#include "anisotet/error.hpp"

namespace anisotet {
namespace {

/// From light to dark, so that it also reads in grey. It has no red, and ink shows on all of it.
constexpr std::array<Rgb, 6> kRamp{{{250, 248, 222},
                                    {205, 232, 178},
                                    {138, 212, 186},
                                    {80, 184, 208},
                                    {74, 146, 218},
                                    {112, 100, 208}}};
constexpr Rgb kRed{228, 32, 40}, kPaper{255, 255, 255}, kInk{16, 24, 40};

/// A little over a half, so that the faintest lines stay unbroken.
constexpr double kInkRounding = 0.6;

Rgb blend(const Rgb& from, const Rgb& to, double share) {
  const auto mix = [&](double a, double b) {
    return static_cast<std::uint8_t>(std::lround(std::lerp(a, b, share)));
  };
  return {mix(from.r, to.r), mix(from.g, to.g), mix(from.b, to.b)};
}

}  // namespace

Rgb fill_colour(int fill) {
  if (fill >= kBands) return fill == kOutOfBoundsFill ? kRed : kPaper;
  const double at = double(fill) * (kRamp.size() - 1) / (kBands - 1);
  const std::size_t stop = std::min(static_cast<std::size_t>(at), kRamp.size() - 2);
  return blend(kRamp[stop], kRamp[stop + 1], at - double(stop));
}

Raster::Raster(int width, int height)
    : width_(width),
      height_(height),
      pixels_(std::size_t(width) * height, kPaperFill * kInkLevels) {}

void Raster::set(int x, int y, int fill, int ink) {
  if (x < 0 || y < 0 || x >= width_ || y >= height_) return;
  pixels_[place(x, y)] = static_cast<std::uint8_t>(fill * kInkLevels + ink);
}

void Raster::darken(int x, int y, double share) {
  if (x < 0 || y < 0 || x >= width_ || y >= height_) return;
  const auto ink = static_cast<int>(share * (kInkLevels - 1) + kInkRounding);
  if (ink > ink_at(x, y)) set(x, y, fill_at(x, y), ink);
}

void Raster::line(const Pixel& a, const Pixel& b, double thickness, double strength) {
  const double dx = b.x - a.x, dy = b.y - a.y, reach = (thickness + 1) / 2;
  const double inverse_square = 1 / std::max(dx * dx + dy * dy, 1e-12);
  const int last_row = std::min(height_ - 1, int(std::max(a.y, b.y) + reach));
  for (int y = std::max(0, int(std::min(a.y, b.y) - reach)); y <= last_row; ++y) {
    const double down = y + 0.5 - a.y;
    const auto x_at = [&](double height, double if_level) {
      return a.x + dx * (dy == 0 ? if_level : std::clamp(height / dy, 0.0, 1.0));
    };
    const double x0 = x_at(down - reach, 0), x1 = x_at(down + reach, 1);
    const int last = std::min(width_ - 1, int(std::max(x0, x1) + reach));
    for (int x = std::max(0, int(std::min(x0, x1) - reach)); x <= last; ++x) {
      const double right = x + 0.5 - a.x;
      const double t = std::clamp((right * dx + down * dy) * inverse_square, 0.0, 1.0);
      const double off_x = right - t * dx, off_y = down - t * dy;
      const double cover = std::min(1.0, reach - std::sqrt(off_x * off_x + off_y * off_y));
      darken(x, y, cover * strength);
    }
  }
}

void Raster::ring(const Pixel& centre, double inner, double outer, int fill) {
  for (auto y = static_cast<int>(centre.y - outer); y <= centre.y + outer; ++y) {
    for (auto x = static_cast<int>(centre.x - outer); x <= centre.x + outer; ++x) {
      const double dx = x + 0.5 - centre.x, dy = y + 0.5 - centre.y, square = dx * dx + dy * dy;
      if (square >= inner * inner && square <= outer * outer) set(x, y, fill);
    }
  }
}

void Raster::paste(const Raster& other, int left, int top) {
  for (int y = 0; y < other.height_; ++y) {
    for (int x = 0; x < other.width_; ++x) {
      set(left + x, top + y, other.fill_at(x, y), other.ink_at(x, y));
    }
  }
}

void Raster::overlay(const Raster& other) {
  for (int y = 0; y < height_; ++y) {
    for (int x = 0; x < width_; ++x) {
      const int own = fill_at(x, y), added = other.fill_at(x, y);
      set(x, y, own == kPaperFill || added == kOutOfBoundsFill ? added : own,
          std::max(ink_at(x, y), other.ink_at(x, y)));
    }
  }
}

Raster Raster::halved() const {
  Raster half((width_ + 1) / 2, (height_ + 1) / 2);
  for (int y = 0; y < half.height_; ++y) {
    for (int x = 0; x < half.width_; ++x) {
      int fill = fill_at(2 * x, 2 * y), ink = 0;
      for (int k = 0; k < 4; ++k) {
        const int fine_x = std::min(2 * x + k % 2, width_ - 1);
        const int fine_y = std::min(2 * y + k / 2, height_ - 1);
        if (fill_at(fine_x, fine_y) == kOutOfBoundsFill) fill = kOutOfBoundsFill;
        ink += ink_at(fine_x, fine_y);
      }
      half.set(x, y, fill, (ink + 2) / 4);
    }
  }
  return half;
}

std::string Raster::png() const {
  std::vector<Rgb> palette;
  for (int fill = 0; fill < kFills; ++fill) {
    for (int ink = 0; ink < kInkLevels; ++ink) {
      palette.push_back(blend(fill_colour(fill), kInk, double(ink) / (kInkLevels - 1)));
    }
  }
  png_image image{};
  image.version = PNG_IMAGE_VERSION;
  image.width = width_;
  image.height = height_;
  image.format = PNG_FORMAT_RGB_COLORMAP;
  image.flags = PNG_IMAGE_FLAG_FAST;
  image.colormap_entries = palette.size();
  png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(image);
  std::string bytes(size, '\0');
  if (!png_image_write_to_memory(&image, bytes.data(), &size, 0, pixels_.data(), 0,
                                 palette.data())) {
    throw Error(std::string("cannot make a PNG image: ") + image.message);
  }
  bytes.resize(size);
  return bytes;
}

}  // namespace anisotet
