#include "run/cell_results.hpp"

#include <fmt/format.h>

#include <cmath>

#include "space/quadrature.hpp"

namespace anisotet {
namespace {

/// A larger grid is sampled at one point of each of its tetrahedra, and not at four.
constexpr std::size_t kMostTetsForFinerRule = 1'000'000;

/// The arrays of a .vtu file, as raw appended data.
class AppendedArrays {
 public:
  template <class T>
  std::string add(std::string_view name, std::string_view type, const std::vector<T>& values,
                  int components = 1) {
    const std::string xml = fmt::format(
        R"(<DataArray type="{}" Name="{}" NumberOfComponents="{}" format="appended" offset="{}"/>)",
        type, name, components, bytes.size());
    const std::uint64_t size = sizeof(T) * values.size();
    bytes.append(reinterpret_cast<const char*>(&size), sizeof size)
        .append(reinterpret_cast<const char*>(values.data()), size);
    return xml + '\n';
  }

  std::string bytes;
};

}  // namespace

std::vector<double> cell_pressures(const GridRock& rock, const Mesh& mesh,
                                   const Solution& solution) {
  const Mesh& cells = rock.mesh();
  const Rule<4> rule = rule_of_degree<4>(cells.tets.size() > kMostTetsForFinerRule ? 1 : 2);
  const MeshFunction u = solution.on(mesh);
  const Locator locator(mesh);
  const Bounds3 box = box_around(mesh.points);
  std::vector<std::array<double, 2>> of_tets(cells.tets.size());
  parallel_blocks(mesh.tets.empty() ? 0 : of_tets.size(), [&](std::size_t begin, std::size_t end) {
    Location at;
    for (std::size_t t = begin; t < end; ++t) {
      const auto p = corners(cells, cells.tets[t]);
      for (const auto& point : rule) {
        const Vec3 place = point.place(p);
        if (box.squared_distance(place) > 0) continue;
        at = locator.locate(place, at.tet);
        if (at.distance > 0 || std::size_t(at.tet) >= own_tets(mesh)) continue;
        of_tets[t][0] += point.weight * volume(p);
        of_tets[t][1] += point.weight * volume(p) *
                         solution.variable.shown(place.z, u.value(at.tet, at.weights));
      }
    }
  });
  std::vector<double> volumes(rock.grid().size()), sums(volumes.size());
  for (std::size_t t = 0; t < of_tets.size(); ++t) {
    volumes[cells.regions[t]] += of_tets[t][0];
    sums[cells.regions[t]] += of_tets[t][1];
  }
  volumes = team_of(mesh).sum(std::move(volumes));
  sums = team_of(mesh).sum(std::move(sums));
  for (std::size_t c = 0; c < sums.size(); ++c)
    sums[c] = volumes[c] > 0 ? sums[c] / volumes[c] : std::nan("");
  return sums;
}

std::string cells_vtu(const CornerGrid& grid, std::span<const double> pressures) {
  constexpr std::uint8_t kHexahedron = 12;
  std::vector<Index> active, places, connectivity, ends;
  std::vector<Vec3> points;
  for (Index c = 0; c < Index(grid.size()); ++c) {
    if (!grid.is_active[c]) continue;
    active.push_back(c);
    for (const int own : grid.all()[c]) places.push_back(own + 1);
    const std::array<Vec3, 8> p = grid.corners(grid.all()[c]);
    const int flip =
        dot(way_through(p, 0), cross(way_through(p, 1), way_through(p, 2))) < 0 ? 4 : 0;
    for (const int corner : {0, 1, 3, 2, 4, 5, 7, 6}) {
      connectivity.push_back(Index(points.size()));
      points.push_back(p[corner ^ flip]);
    }
    ends.push_back(Index(points.size()));
  }
  AppendedArrays arrays;
  const auto of_cells = [&](std::string_view name, std::span<const double> all) {
    std::vector<double> values(active.size());
    std::ranges::transform(active, values.begin(), [&](Index c) { return all[c]; });
    return arrays.add(name, "Float64", values);
  };
  std::string xml = fmt::format(
      "<VTKFile type=\"UnstructuredGrid\" version=\"1.0\" byte_order=\"LittleEndian\" "
      "header_type=\"UInt64\">\n"
      "<UnstructuredGrid>\n<Piece NumberOfPoints=\"{}\" NumberOfCells=\"{}\">\n<Points>\n",
      points.size(), active.size());
  xml += arrays.add("points", "Float64", points, 3) + "</Points>\n<Cells>\n";
  xml += arrays.add("connectivity", "Int32", connectivity);
  xml += arrays.add("offsets", "Int32", ends);
  xml += arrays.add("types", "UInt8", std::vector(active.size(), kHexahedron)) +
         "</Cells>\n<CellData Scalars=\"PRESSURE\">\n";
  xml += of_cells("PRESSURE", pressures);
  xml += arrays.add("IJK", "Int32", places, 3);
  for (const auto& [keyword, values] : grid.properties) xml += of_cells(keyword, values);
  return xml + "</CellData>\n</Piece>\n</UnstructuredGrid>\n<AppendedData encoding=\"raw\">\n_" +
         arrays.bytes + "\n</AppendedData>\n</VTKFile>\n";
}

}  // namespace anisotet
