#include <gmock/gmock.h>

#include <fstream>

#include "anisotet/error.hpp"
#include "core/vec3.hpp"
#include "grids/grdecl_text.hpp"
#include "grids/grid_keywords.hpp"
#include "io/temporary_folder.hpp"
#include "seeded_grid.hpp"

namespace anisotet {
namespace {

const std::string kOneCell = "DIMENS\n1 1 1 /\nDX\n2 /\nDY\n3 /\nDZ\n4 /\nTOPS\n10 /\n";

CornerGrid grid_in(const std::string& text, double metres = 1) {
  return to_corner_grid(parse_grdecl(text, "a.grdecl"), metres);
}

TEST(Grdecl, HonoursItsKeywords) {
  const CornerGrid grid =
      read_grid(std::filesystem::path(__FILE__).parent_path() / "files/keywords.grdecl", 0.3048);
  const Index plain = grid.cell({0, 0, 0}), boxed = grid.cell({2, 0, 1}),
              deep = grid.cell({0, 0, 2});
  EXPECT_EQ(permeability_of(grid, plain), (Vec3{100, 100, 100}));
  EXPECT_EQ(permeability_of(grid, boxed), (Vec3{7, 7, 7}));
  EXPECT_EQ(permeability_of(grid, deep), (Vec3{100, 100, 10}));
  // A record without a box has that of the record before.
  EXPECT_EQ(grid.value("NTG", boxed, 0), 0.5);
  EXPECT_EQ(grid.value("NTG", plain, 0), 1);
  EXPECT_EQ(grid.value("MULTX-", grid.cell({1, 1, 2}), 0), 0.01);
  EXPECT_EQ(std::ranges::count(grid.is_active, 0), 1);
  EXPECT_EQ(grid.is_active[grid.cell({0, 1, 2})], 0);
  // The grid's x points north, and its y west.
  EXPECT_NEAR(norm(grid.corners({2, 1, 2})[7] - Vec3{990, 2060, -106}), 0, 1e-9);
  EXPECT_THAT(grid.warnings,
              testing::ElementsAre(testing::HasSubstr(":44: MINPV: it would change the flow")));
}

TEST(Grdecl, ConvertsADecksUnitAndStopsAfterItsGrid) {
  const std::string deck = "RUNSPEC\nTITLE\nDX\nFIELD\nWATER\nTABDIMS\n1 1 /\nGRID\n" + kOneCell +
                           "PROPS\nPERMX\nwhatever\n";
  EXPECT_NEAR(cell_volume(grid_in(deck).corners({})), 24 * std::pow(0.3048, 3), 1e-12);
  EXPECT_NEAR(cell_volume(grid_in("RUNSPEC\n" + kOneCell, 0.5).corners({})), 24 * 8, 1e-12);
  EXPECT_NEAR(cell_volume(grid_in(kOneCell, 0.5).corners({})), 24, 1e-12);
}

TEST(Grdecl, FollowsIncludes) {
  const TemporaryFolder folder;
  std::filesystem::create_directory(folder.path() / "rock");
  std::ofstream(folder.path() / "rock/k.inc") << "PERMX\n5 /\nINCLUDE\n'p.inc' /\n";
  std::ofstream(folder.path() / "rock/p.inc") << "PORO\r\n0.1/\r\n";
  std::ofstream(folder.path() / "a.DATA") << kOneCell << "INCLUDE\n ./rock/k.inc /\n";
  const CornerGrid grid = read_grid(folder.path() / "a.DATA", 1);
  EXPECT_EQ(grid.value("PERMX", 0, 0), 5);
  EXPECT_EQ(grid.value("PORO", 0, 0), 0.1);
  std::ofstream(folder.path() / "rock/p.inc") << "INCLUDE\n'k.inc' /\n";
  EXPECT_THROW(read_grid(folder.path() / "a.DATA", 1), InputError);
}

TEST(Grdecl, ReadsWhatItWrites) {
  const CornerGrid grid = seeded_grid(7, false), again = grid_in(grdecl_text(grid, "METRES"));
  ASSERT_EQ(again.counts, grid.counts);
  EXPECT_EQ(again.is_active, grid.is_active);
  for (std::size_t n = 0; n < 8 * grid.size(); ++n)
    EXPECT_NEAR(
        norm(again.corners(grid.all()[n / 8])[n % 8] - grid.corners(grid.all()[n / 8])[n % 8]), 0,
        1e-9);
}

TEST(Grdecl, NamesItsFaults) {
  for (const auto& [text, cause] : std::vector<std::pair<std::string, std::string>>{
           {kOneCell + "PERMX\n1\n2*3 /", "a.grdecl:11: PERMX: it has 3 values, and needs 1"},
           {kOneCell + "PERMX\n1\nPORO\n0.1 /", "a.grdecl:13: PERMX: \"PORO\" is no number"},
           {kOneCell + "PERMX\n1,5 /", "decimal points"},
           {kOneCell + "PERMX\n1", "ends before its closing slash"},
           {kOneCell + "PERMX\n-999 /", "PERMX is -999 in the cell (1, 1, 1)"},
           {kOneCell + "PORO\n20 /", "a share from 0 to 1"},
           {kOneCell + "BOX\n1 2 1 1 1 1 /", "not within the grid's 1 cells"},
           {kOneCell + "COPY\nPERMX PERMY /\n/", "PERMX has no values yet"},
           {kOneCell + "MULTFLT\nA 0 /\n/", "no fault \"A\""},
           {kOneCell + "INCLUDE\n'gone.inc' /", "there is no file gone.inc"},
           {"PERMX\n1 /", "put SPECGRID or DIMENS before it"},
           {"DIMENS\n1 1 1 /", "has no DX"},
           {"DIMENS\n1e5 1e5 1e5 /", "fits the memory"},
           {"", "no SPECGRID"}}) {
    try {
      grid_in(text);
      ADD_FAILURE() << cause;
    } catch (const InputError& error) {
      EXPECT_THAT(error.what(), testing::HasSubstr(cause));
    }
  }
}

}  // namespace
}  // namespace anisotet
