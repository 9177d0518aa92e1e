#include "io/medit/solution.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "anisotet/error.hpp"
#include "io/formats.hpp"
#include "io/input.hpp"
#include "io/input_guard.hpp"
#include "io/metric_field.hpp"

namespace anisotet {
namespace {

namespace fs = std::filesystem;

/// Purely this rank's work.
SolFields read_sol(const fs::path& path, const Team& team) {
  if (team.is_alone()) return parse_sol({read_data_file(path), path.string()});
  const MappedFile file(path);
  return parse_sol({file.bytes(), path.string(), team.rank(), team.size(), &file});
}

/// Nothing if the fields have as many rows as are expected.
std::optional<std::string> misfit(const fs::path& path, const std::vector<Field>& fields,
                                  std::size_t expected, std::string_view items, Team& team) {
  expected = team.sum(expected);
  for (const Field& field : fields) {
    const std::size_t rows = team.sum(field.values.size() / field.components);
    if (rows != expected)
      return fmt::format(
          "{}: it has values for {} {}, but the mesh has {}; it belongs to another mesh",
          path.string(), rows, items, expected);
  }
  return {};
}

/// The only tensor field, or failing any, the only scalar one.
const Field& metric_among(const std::vector<Field>& fields, const fs::path& path) {
  for (const int components : {6, 1}) {
    const auto count = std::ranges::count(fields, components, &Field::components);
    if (count == 1) return *std::ranges::find(fields, components, &Field::components);
    if (count == 0) continue;
    throw InputError(
        fmt::format("{}: any of its {} {} fields could be the metric; put the metric in a file of "
                    "its own",
                    path.string(), count, components == 6 ? "tensor" : "scalar"));
  }
  throw InputError(
      fmt::format("{}: there is no metric; it needs a SolAtVertices section with a symmetric "
                  "tensor (type 3) or a size (type 1)",
                  path.string()));
}

}  // namespace

fs::path fields_file_beside(const fs::path& mesh_path) {
  const bool binary = extension_of(mesh_path) == ".meshb";
  const fs::path usual = file_beside(mesh_path, binary ? ".solb" : ".sol");
  return usual.empty() ? file_beside(mesh_path, binary ? ".sol" : ".solb") : usual;
}

void add_fields_beside(const fs::path& mesh_path, const fs::path& metric_path, Draft& draft,
                       Team& team) {
  for (const char* extension : {".sol", ".solb"}) {
    if (is_same_file(file_beside(mesh_path, extension), metric_path)) return;
  }
  const fs::path path = fields_file_beside(mesh_path);
  if (path.empty()) return;
  SolFields fields;
  auto fault = fault_in(team, [&] { fields = read_sol(path, team); });
  if (!fault) fault = misfit(path, fields.at_points, draft.mesh.points.size(), "vertices", team);
  if (!fault) fault = misfit(path, fields.at_tets, draft.mesh.tets.size(), "tetrahedra", team);
  if (fault) return draft.warnings.push_back("the fields beside it are not used: " + *fault);
  draft.mesh.point_fields = std::move(fields.at_points);
  draft.mesh.cell_fields = std::move(fields.at_tets);
}

void add_metric(const fs::path& path, std::size_t points_in_file,
                const std::vector<Index>& kept_points, MeshFile& file, Team& team) {
  const std::vector<Field> fields = read_sol(path, team).at_points;
  const Field& field = metric_among(fields, path);
  if (const auto fault = misfit(path, fields, points_in_file, "vertices", team))
    throw InputError(*fault);
  if (fields.size() > 1) {
    file.warnings.push_back(fmt::format("{}: of its {} fields, {} is taken as the metric",
                                        path.string(), fields.size(), field.name));
  }
  file.metric = metric_in_field(field, file.mesh, kept_points, path.string(), "xx xy yy xz yz zz",
                                team.before(points_in_file));
}

}  // namespace anisotet
