#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "report/pages.hpp"
#include "report/picture/lettering.hpp"

namespace anisotet {
namespace {

/// Lengths are in heights of a digit.
constexpr double kTickLength = 0.4, kLabelGap = 0.9, kBarWidth = 1.4, kBarGap = 1.6;

double widest_label(const std::vector<Tick>& ticks, double size) {
  double widest = 0;
  for (const Tick& tick : ticks) widest = std::max(widest, text_width(tick.label, size));
  return widest;
}

std::string axis_title(const SectionAxis& axis) {
  if (axis.stretch == 1) return axis.name;
  return fmt::format("{}, stretched {:g} times", axis.name, axis.stretch);
}

/// A section with a title, axes and a colour bar around it.
class FramedSection {
 public:
  FramedSection(const Section& section, const std::string& title)
      : section_(section),
        width_(section.picture.width()),
        height_(section.picture.height()),
        size_(std::sqrt(width_ * height_) / 48),
        across_(
            linear_ticks(section.across.start, section.across.end, width_ > 2 * height_ ? 9 : 6)),
        up_(linear_ticks(section.up.start, section.up.end, 6)),
        values_(bar_ticks(section.scale)),
        left_(std::round(widest_label(up_, size_) + 2 * size_)),
        top_(std::round(5 * size_)) {
    const double right = (kBarGap + kBarWidth + 2) * size_ + widest_label(values_, size_);
    const double wanted = std::max(left_ + width_ + right, left_ + text_width(title, 1.3 * size_));
    raster_ = Raster(int(wanted), int(top_ + height_ + 5 * size_));
    raster_.paste(section.picture, int(left_), int(top_));
    draw_text(raster_, title, {left_, 1.6 * size_}, 1.2 * size_, 0);
    draw_axes();
    draw_colour_bar();
  }

  const Raster& raster() const { return raster_; }

 private:
  void stroke(const Pixel& a, const Pixel& b) { raster_.line(a, b, size_ / 12, 0.8); }

  /// `side` is -1 for labels to the left of x, and 1 for labels to its right.
  void draw_upright_ticks(const std::vector<Tick>& ticks, double x, double side) {
    for (const Tick& tick : ticks) {
      const double y = top_ + (1 - tick.at) * height_;
      stroke({x, y}, {x + side * kTickLength * size_, y});
      draw_text(raster_, tick.label, {x + side * kLabelGap * size_, y}, size_, side < 0 ? 1 : 0);
    }
  }

  void draw_axes() {
    const double bottom = top_ + height_;
    stroke({left_, top_}, {left_, bottom});
    stroke({left_, bottom}, {left_ + width_, bottom});
    draw_upright_ticks(up_, left_, -1);
    for (const Tick& tick : across_) {
      const double x = left_ + tick.at * width_;
      stroke({x, bottom}, {x, bottom + kTickLength * size_});
      draw_text(raster_, tick.label, {x, bottom + 1.5 * size_}, size_, 0.5);
    }
    draw_text(raster_, axis_title(section_.across), {left_ + width_ / 2, bottom + 3.4 * size_},
              size_, 0.5);
    draw_text(raster_, axis_title(section_.up), {left_ - 1.5 * size_, top_ - 1.5 * size_}, size_,
              0);
  }

  void draw_colour_bar() {
    const double start = left_ + width_ + kBarGap * size_, end = start + kBarWidth * size_;
    for (int y = 0; y < height_; ++y) {
      const int band = (int(height_) - 1 - y) * kBands / int(height_);
      for (auto x = int(start); x < end; ++x) raster_.set(x, int(top_) + y, band);
    }
    draw_upright_ticks(values_, end, 1);
    const std::string& name = section_.scale.name;
    const bool is_long = name.size() > 1;
    draw_text(raster_, name,
              {is_long ? raster_.width() - size_ / 2 : (start + end) / 2, top_ - 1.5 * size_},
              size_, is_long ? 1 : 0.5);
    if (!section_.out_of_bounds) return;
    const double y = top_ + height_ + 3.4 * size_;
    raster_.ring({(start + end) / 2, y}, 0, kBarWidth * size_ / 2, kOutOfBoundsFill);
    draw_text(raster_, "out of bounds", {start - size_ / 2, y}, size_, 1);
  }

  const Section& section_;
  double width_, height_, size_;
  std::vector<Tick> across_, up_, values_;
  double left_, top_;
  Raster raster_;
};

}  // namespace

std::string section_png(const Section& section, std::string_view title) {
  // The sections that the user has not named are called after their axes.
  const bool is_named = !section.equation.starts_with(section.name + " =");
  const std::string heading =
      fmt::format("{}{}: {}", title, is_named ? ", " + section.name : "", section.equation);
  return FramedSection(section, heading).raster().png();
}

std::string study_png(std::span<const StudyRow> rows, std::span<const Section> sections) {
  std::vector<Raster> panels;
  int width = 1, height = 1;
  for (std::size_t k = 0; k < rows.size(); ++k) {
    const Summary& summary = rows[k].summary;
    if (k + 1 < rows.size() && rows[k + 1].summary.metric == summary.metric) continue;
    const Figures& last = summary.rounds.back();
    std::string title = fmt::format("{}, {}, {} elements: {}", summary.title, summary.metric,
                                    last.elements, verdict_name(last.verdict.kind));
    if (last.verdict.violation > 0) title += fmt::format(" by {:.3g}", last.verdict.violation);
    panels.push_back(FramedSection(sections[k], title).raster());
    width = std::max(width, panels.back().width());
    height = std::max(height, panels.back().height());
  }
  const int count = std::max(1, int(panels.size()));
  const int columns = width > 2 * height ? 1 : std::min(count, count == 4 ? 2 : 3);
  Raster sheet(columns * width, (count + columns - 1) / columns * height);
  for (int k = 0; k < std::ssize(panels); ++k) {
    sheet.paste(panels[k], k % columns * width, k / columns * height);
  }
  return sheet.png();
}

}  // namespace anisotet
