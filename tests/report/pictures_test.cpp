#include "report/pictures.hpp"

#include <gtest/gtest.h>
#include <png.h>

#include "core/random.hpp"
#include "mesh/box.hpp"
#include "mesh/elements.hpp"
#include "mesh/spread/spread.hpp"
#include "report/pages.hpp"
#include "report/picture/slice.hpp"
#include "thread_team.hpp"

namespace anisotet {
namespace {

/// A box with u = x / length on it, between the bounds 0 and 1.
Adapted ramp_on_box(const Bounds3& extent, int cells) {
  Adapted adapted;
  adapted.mesh = box_mesh({extent, {cells, cells, cells}, {}});
  for (const Vec3& p : adapted.mesh.points) {
    adapted.solution.u.push_back((p.x - extent.min.x) / extent.size().x);
  }
  adapted.solution.u_max = 1;
  adapted.solution.verdict.bounds = {0, 1, "", "", 1e-10};
  adapted.quality = {{1, 1, 1, 4}, {1, 1, 1, 1}};
  return adapted;
}

const Bounds3 kUnitCube{{0, 0, 0}, {1, 1, 1}};

Section section_through(const Adapted& adapted, const Vec3& normal) {
  return draw_section(adapted.mesh, adapted.solution, {"cut", normal}, 1e4).value_or(Section{});
}

int pixels_filled_with(const Raster& raster, int fill) {
  int count = 0;
  for (int y = 0; y < raster.height(); ++y) {
    for (int x = 0; x < raster.width(); ++x) count += raster.fill_at(x, y) == fill;
  }
  return count;
}

TEST(Section, IsTheSameWhenEachRankPaintsItsOwnPart) {
  Adapted whole = ramp_on_box(kUnitCube, 6);
  whole.solution.verdict.bounds.upper = 0.9;
  for (std::size_t t = 0; t < whole.mesh.tets.size(); ++t)
    whole.mesh.regions[t] = centroid(corners(whole.mesh, whole.mesh.tets[t])).y < 0.5 ? 1 : 2;
  const Vec3 normal{0.1, 0.2, 1};
  const Section plain = section_through(whole, normal);
  on_ranks(5, [&](Team& team) {
    Adapted part = ramp_on_box(kUnitCube, 1);
    Spreading spreading = spread_from_leader(team, whole.mesh);
    part.mesh = std::move(spreading.mesh);
    part.solution.u = spreading.delivery.at_vertices(whole.solution.u);
    part.solution.verdict = whole.solution.verdict;
    const Section shared = section_through(part, normal);
    if (!team.leads()) return;
    EXPECT_TRUE(shared.out_of_bounds);
    EXPECT_EQ(shared.picture.png(), plain.picture.png());
  });
}

TEST(Slice, CoversThePlaneOnceWhereverItLies) {
  const Adapted ramp = ramp_on_box(kUnitCube, 4);
  const auto area = [&](const Vec3& point, const Vec3& normal) {
    double sum = 0;
    for (const SliceCell& cell :
         slice_mesh(ramp.mesh, ramp.solution.u, point, normalized(normal)).cells) {
      const auto& c = cell.corners;
      for (int k = 2; k < cell.count; ++k) {
        sum += norm(area_vector({c[0].place, c[k - 1].place, c[k].place}));
      }
    }
    return sum;
  };
  for (const double z : {0.0, 0.3, 0.5, 1.0}) EXPECT_NEAR(area({0, 0, z}, {0, 0, 1}), 1, 1e-12);
  EXPECT_NEAR(area({}, {0, 1, -1}), std::sqrt(2), 1e-12);
  EXPECT_NEAR(area({0.5, 0.5, 0.5}, {1, 1, 1}), 0.75 * std::sqrt(3), 1e-12);
  EXPECT_EQ(area({0, 0, 2}, {0, 0, 1}), 0);
}

TEST(Slice, OutlinesTheInterfaceBetweenRegions) {
  Adapted ramp = ramp_on_box(kUnitCube, 4);
  ramp.mesh.triangles.clear();
  for (std::size_t t = 0; t < ramp.mesh.tets.size(); ++t) {
    ramp.mesh.regions[t] = centroid(corners(ramp.mesh, ramp.mesh.tets[t])).x < 0.25 ? 1 : 2;
  }
  double length = 0;
  for (const auto& [a, b] :
       slice_mesh(ramp.mesh, ramp.solution.u, {0, 0, 0.3}, {0, 0, 1}).outlines) {
    length += norm(b - a);
  }
  EXPECT_NEAR(length, 1, 1e-12);
}

TEST(Section, ShowsEachValueInItsBandAndLeavesNoGap) {
  const Section section = section_through(ramp_on_box(kUnitCube, 5), {0, 1, -1});
  EXPECT_EQ(section.equation, "y - z = 0");
  EXPECT_EQ(section.across.name + section.up.name, "xz");
  EXPECT_NEAR(section.up.end, 1, 1e-12);
  const Raster& picture = section.picture;
  EXPECT_NEAR(double(picture.height()) / picture.width(), std::sqrt(2), 0.02);
  for (int y = 0; y < picture.height(); ++y) {
    for (int x = 0; x < picture.width(); ++x) {
      ASSERT_NEAR(picture.fill_at(x, y) + 0.5, (x + 0.5) / picture.width() * kBands, 0.501);
    }
  }
}

TEST(Section, StretchesAThinSlabFarFromTheOrigin) {
  const Adapted slab = ramp_on_box({{512000, 6100000, -2400}, {513000, 6101000, -2399}}, 3);
  const Section section = section_through(slab, {0, 1, 0});
  EXPECT_EQ(section.equation, "y = 6100500");
  EXPECT_EQ(section.up.stretch, 200);
  EXPECT_NEAR(section.up.start, -2400, 1e-6);
  EXPECT_EQ(pixels_filled_with(section.picture, kPaperFill), 0);
}

TEST(Pictures, ShowTheSmallestViolationInRedAndWarnOfAPlaneThatMisses) {
  Adapted ramp = ramp_on_box(kUnitCube, 4);
  const auto low = std::ranges::find(ramp.mesh.points, Vec3{0.75, 0.25, 0.25});
  ramp.solution.u[low - ramp.mesh.points.begin()] = -1e-9;
  judge_values(ramp.solution.on(ramp.mesh), true, ramp.solution.verdict);
  std::vector<std::string> warnings;
  const std::vector<SectionPlane> planes{{"middle"}, {"beyond", {0, 0, 1}, Vec3{0, 0, 5}}};
  const Pictures pictures = draw_pictures(ramp, planes, warnings);
  ASSERT_EQ(pictures.sections.size(), 2U);
  EXPECT_EQ(pixels_filled_with(pictures.sections[0].picture, kOutOfBoundsFill), 0);
  EXPECT_EQ(pictures.sections[1].equation, "z = 0.25");
  EXPECT_GT(pixels_filled_with(pictures.sections[1].picture.halved(), kOutOfBoundsFill), 20);
  ASSERT_EQ(warnings.size(), 1U);
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "'beyond' misses", warnings[0]);
  EXPECT_EQ(pictures.q_ali.shares.front(), 0.75);
  EXPECT_EQ(pictures.q_ali.shares.back(), 0.25);
}

TEST(Cutaway, IsAClosedSurfaceAndSimplifiesToFit) {
  const Adapted ramp = ramp_on_box(kUnitCube, 12);
  // Taking a corner out of a cube leaves its area as it was.
  const Cutaway whole = cut_away(ramp.mesh, ramp.solution);
  EXPECT_FALSE(whole.simplified);
  EXPECT_EQ(whole.triangles.size(), 6U * 12 * 12 * 2);
  EXPECT_EQ(whole.vertices.size(), whole.triangles.size() / 2 + 2);
  const Cutaway small = cut_away(ramp.mesh, ramp.solution, 500);
  EXPECT_TRUE(small.simplified);
  EXPECT_LE(small.triangles.size(), 500U);
  EXPECT_GT(small.triangles.size(), 200U);
}

TEST(Ticks, AreRoundAndToldApart) {
  const auto labels = [](const std::vector<Tick>& ticks) {
    std::string text;
    for (const Tick& tick : ticks) text += tick.label + ' ';
    return text;
  };
  EXPECT_EQ(labels(linear_ticks(0, 1, 6)), "0 0.2 0.4 0.6 0.8 1.0 ");
  EXPECT_EQ(labels(linear_ticks(6100000, 6100100, 3)), "6100000 6100050 6100100 ");
  EXPECT_EQ(labels(linear_ticks(0, 3e-19, 4)), "0 1e-19 2e-19 3e-19 ");
  EXPECT_EQ(labels(linear_ticks(7, 7, 6)), "7 ");
  EXPECT_EQ(labels(bar_ticks({1000, 3800, {}})), "1000 2000 3000 3800 ");
  EXPECT_EQ(labels(bar_ticks({-1e-9, 0.123456, {}})), "0 0.05 0.123 ");
  EXPECT_EQ(labels(log_ticks(1, 50, 7)), "1 2 5 10 20 50 ");
  EXPECT_EQ(labels(log_ticks(1e-12, 1, 4)), "1e-12 1e-9 1e-6 1e-3 1e0 ");
}

TEST(Png, ReadsBackWithTheSameColours) {
  Raster raster(3, 2);
  raster.set(2, 1, kOutOfBoundsFill);
  const std::string bytes = raster.png();
  png_image image{};
  image.version = PNG_IMAGE_VERSION;
  ASSERT_TRUE(png_image_begin_read_from_memory(&image, bytes.data(), bytes.size()));
  ASSERT_EQ(image.width * image.height, 6U);
  image.format = PNG_FORMAT_RGB;
  std::array<Rgb, 6> pixels{};
  ASSERT_TRUE(png_image_finish_read(&image, nullptr, pixels.data(), 0, nullptr));
  EXPECT_EQ(pixels[0].g, 255);
  EXPECT_GT(pixels[5].r, 4 * pixels[5].g);
}

Summary summary_named(const std::string& name, int outlets) {
  Summary summary;
  summary.title = name;
  summary.rounds.resize(1);
  summary.warnings.assign(outlets, name);
  for (int k = 0; k < outlets; ++k) summary.outlets[std::to_string(k) + name] = {};
  return summary;
}

TEST(Pages, KeepNamesAsText) {
  const std::string name = "</title><b id=\"mine\">'&";
  std::vector<std::string> warnings;
  const Pictures pictures =
      draw_pictures(ramp_on_box(kUnitCube, 2), std::vector<SectionPlane>{{name}}, warnings);
  const std::vector<StudyRow> rows{{0, summary_named(name, 1), {}}};
  for (const std::string& page :
       {report_page(rows[0].summary, pictures), study_page(rows, pictures.sections)}) {
    EXPECT_EQ(page.find("<b id"), std::string::npos);
    EXPECT_NE(page.find("&#60;b id=&#34;mine&#34;&#62;&#39;&#38;"), std::string::npos);
  }
}

TEST(SlowPages, StayUnderFiveMegabytesAtTheirFullest) {
  Pictures pictures;
  pictures.q_ali = pictures.q_eq = log_histogram({});
  pictures.cutaway.vertices.resize(Cutaway::kMostVertices);
  pictures.cutaway.triangles.resize(Cutaway::kMostTriangles);
  Section noise;
  noise.picture = Raster(800, 800);
  Random random(1);
  for (int k = 0; k < 800 * 800; ++k)
    noise.picture.set(k % 800, k / 800, int(kBands * random.uniform()));
  pictures.sections.assign(16, noise);
  const Summary summary = summary_named(std::string(5000, '<'), 2000);
  EXPECT_LT(report_page(summary, pictures).size(), 5'000'000U);
}

}  // namespace
}  // namespace anisotet
