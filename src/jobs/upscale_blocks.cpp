#include "jobs/upscale_blocks.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "casefile/grid_keys.hpp"
#include "casefile/reservoir_keys.hpp"
#include "core/progress.hpp"
#include "grids/grdecl_text.hpp"
#include "report/csv.hpp"

namespace anisotet {
namespace {

CellBox cells_of_block(const CornerGrid& fine, const CellPlace& counts, const CellPlace& at) {
  CellBox box;
  for (int axis = 0; axis < 3; ++axis) {
    box.first[axis] = int(std::int64_t{at[axis]} * fine.counts[axis] / counts[axis]);
    box.end[axis] = int(std::int64_t{at[axis] + 1} * fine.counts[axis] / counts[axis]);
  }
  return box;
}

void take_corners(const CornerGrid& part, const CellPlace& at, CornerGrid& coarse) {
  for (int corner = 0; corner < 8; ++corner) {
    CellPlace own{};
    for (int axis = 0; axis < 3; ++axis) own[axis] = corner >> axis & 1 ? part.counts[axis] - 1 : 0;
    coarse.pillars[coarse.pillar_of(at, corner)] = part.pillars[part.pillar_of(own, corner)];
    coarse.heights[coarse.height_of(at, corner)] = part.heights[part.height_of(own, corner)];
  }
}

/// Its pores over its volume, or as if all rock were pores where the file has no porosity.
double mean_porosity(const CornerGrid& part) {
  double pores = 0, bulk = 0;
  for (Index c = 0; c < Index(part.size()); ++c) {
    const double own = cell_volume(part.corners(part.all()[c]));
    bulk += own;
    if (part.is_active[c]) pores += own * part.value("PORO", c, 1) * part.value("NTG", c, 1);
  }
  return bulk > 0 ? pores / bulk : 0;
}

bool conducts(const CornerGrid& part) {
  for (Index c = 0; c < Index(part.size()); ++c) {
    if (has_flow(part, c) && cell_volume(part.corners(part.all()[c])) > 0) return true;
  }
  return false;
}

std::string block_row(const CellPlace& at, const UpscaleSummary::Tensor& tensor) {
  std::string row = fmt::format("{},{},{}", at[0] + 1, at[1] + 1, at[2] + 1);
  for (int axis = 0; const auto entry : {&Sym3::xx, &Sym3::yy, &Sym3::zz}) {
    const auto& bracket = tensor.diagonal[axis++].bracket;
    for (const std::optional<double> figure :
         {std::optional(tensor.value.*entry),
          tensor.error ? std::optional(*tensor.error.*entry) : std::nullopt,
          bracket ? std::optional(bracket->lower) : std::nullopt,
          bracket ? std::optional(bracket->upper) : std::nullopt})
      row += ',' + csv_number(figure);
  }
  return row + (!tensor.met ? ",\n" : *tensor.met ? ",true\n" : ",false\n");
}

}  // namespace

CoarseGrid upscale_blocks(const Document& document, const CellPlace& counts,
                          const Observer& observer, const std::function<void()>& on_load) {
  const Entry& root = document.root;
  if (!root["reservoir"]["grid"])
    root.fail("only a grid is upscaled in blocks; give [reservoir] a `grid`");
  if (root["fracture"])
    root["fracture"].fail("a grid is upscaled in blocks without fractures; leave them out");
  CornerGrid fine = read_case_grid(document);
  if (!std::ranges::equal(counts, fine.counts, std::less_equal()))
    root["reservoir"]["grid"].fail(fmt::format(
        "it has only {} cells; ask for no more blocks than that", fmt::join(fine.counts, " x ")));
  if (on_load) on_load();

  const Units units = read_units(root["reservoir"]);
  CoarseGrid made{{}, "i,j,k", std::move(fine.warnings)};
  for (const char axis : {'x', 'y', 'z'})
    made.csv += fmt::format(",k{0},k{0}_error,k{0}_lower,k{0}_upper", axis);
  made.csv += ",met\n";
  CornerGrid coarse;
  coarse.counts = counts;
  coarse.pillars.resize(std::size_t(counts[0] + 1) * (counts[1] + 1));
  coarse.heights.resize(8 * coarse.size());
  std::map<std::string, int> times_warned;
  for (std::size_t b = 0; b < coarse.size(); ++b) {
    const CellPlace at = coarse.all()[b];
    const auto part = std::make_shared<CornerGrid>(fine.block(cells_of_block(fine, counts, at)));
    take_corners(*part, at, coarse);
    coarse.is_active.push_back(conducts(*part) ? 1 : 0);
    if (fine.properties.contains("PORO")) coarse.properties["PORO"].push_back(mean_porosity(*part));
    Sym3 found;
    if (coarse.is_active.back()) {
      Document own = document;
      own.grid = part;
      Observer quiet;
      quiet.progress = [&](std::string_view, double) {
        notify(observer.progress, "blocks", double(b) / double(coarse.size()));
      };
      const UpscaleSummary summary = upscale(own, {Sides::sealed}, quiet);
      found = (units.name == "SI" ? 1 / si::kMillidarcy : 1) * summary.tensors[0].value;
      made.csv += block_row(at, summary.tensors[0]);
      for (const std::string& warning : summary.warnings) {
        if (times_warned[warning]++ == 0)
          made.warnings.push_back(fmt::format("in the block {}: {}", describe_cell(at), warning));
      }
    }
    coarse.properties["PERMX"].push_back(found.xx);
    coarse.properties["PERMY"].push_back(found.yy);
    coarse.properties["PERMZ"].push_back(found.zz);
  }
  made.grdecl = grdecl_text(coarse, units.name == "field" ? "FEET" : "METRES");
  return made;
}

}  // namespace anisotet
