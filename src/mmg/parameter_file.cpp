#include "mmg/parameter_file.hpp"

#include <fmt/core.h>

#include <cmath>
#include <set>

#include "io/scanner.hpp"

namespace anisotet::mmg {
namespace {

std::optional<double> read_length(Scanner& in) {
  const double value = in.real();
  if (!std::isfinite(value))
    in.fail("a size or distance is not finite; give a number, or -1 for none");
  return if_positive(value);
}

LocalLimits read_local(Scanner& in) {
  LocalLimits local;
  local.tag = in.tag();
  if (in.accept("Triangle") || in.accept("Triangles")) {
    local.dimension = 2;
  } else if (!in.accept("Tetrahedron") && !in.accept("Tetrahedra")) {
    in.fail(fmt::format("found \"{}\" after the reference; write Triangles or Tetrahedra",
                        excerpt(in.word())));
  }
  local.hmin = read_length(in);
  local.hmax = read_length(in);
  local.surface_tolerance = read_length(in);
  return local;
}

LevelSides read_material(Scanner& in) {
  const int region = in.tag();
  if (in.accept("nosplit")) return {region, region, region};
  const int below = in.tag();
  return {region, below, in.tag()};
}

template <class Item, class Read>
void read_list(Scanner& in, const char* name, std::vector<Item>& items, const Read& read) {
  in.section = name;
  for (std::size_t count = in.plausible(in.integer(), 1); count > 0; --count)
    items.push_back(read(in));
}

}  // namespace

void parse_parameters(const Source& file, Settings& settings) {
  Scanner in(file.bytes, file.name);
  while (in.more_text()) {
    if (in.accept("Parameters")) {
      read_list(in, "Parameters", settings.local, read_local);
    } else if (in.accept("LSReferences")) {
      read_list(in, "LSReferences", settings.materials, read_material);
    } else if (in.accept("LSBaseReferences")) {
      read_list(in, "LSBaseReferences", settings.base_references,
                [](Scanner& row) { return row.tag(); });
    } else {
      in.fail(
          fmt::format("found \"{}\" where Parameters, LSReferences or LSBaseReferences should be; "
                      "check the count "
                      "of the rows before it",
                      excerpt(in.word())));
    }
  }
}

std::string default_parameters(const Mesh& mesh, const Settings& settings) {
  std::string rows;
  std::size_t count = 0;
  const auto add = [&](const std::vector<int>& tags, const char* kind) {
    for (const int tag : std::set(tags.begin(), tags.end())) {
      rows += fmt::format("{} {} {} {} {}\n", tag, kind, settings.hmin.value_or(-1),
                          settings.hmax.value_or(-1), settings.hausd);
      ++count;
    }
  };
  add(mesh.triangle_tags, "Triangle");
  add(mesh.regions, "Tetrahedron");
  return fmt::format("Parameters\n{}\n{}", count, rows);
}

}  // namespace anisotet::mmg
