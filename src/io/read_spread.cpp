#include "io/read_spread.hpp"

#include <fmt/format.h>

#include "io/formats.hpp"
#include "io/input.hpp"
#include "io/medit/stream.hpp"
#include "io/read.hpp"
#include "io/vtk/pieces.hpp"
#include "mesh/spread/checked.hpp"
#include "mesh/validate.hpp"

namespace anisotet {
namespace {

namespace fs = std::filesystem;

/// Nothing if only their places could tell which vertices are one.
std::optional<LooseFile> read_own_pieces(Team& team, const fs::path& path,
                                         const fs::path& metric_file) {
  const std::vector<fs::path> files = pieces_of(path);
  std::vector<Draft> pieces;
  for (std::size_t k = 0; k < files.size(); ++k) {
    if (k * team.size() / files.size() != std::size_t(team.rank())) continue;
    std::ranges::move(parse_vtu_pieces({read_data_file(files[k]), files[k].string()}),
                      std::back_inserter(pieces));
  }
  Draft draft = vtk::append_pieces(std::move(pieces));
  std::vector<Field>& fields = draft.mesh.point_fields;
  const auto numbers = std::ranges::find(fields, vtk::kGlobalIdArray, &Field::name);
  const auto is_whole = [](double number) {
    return std::abs(number) < 0x1p53 && number == std::floor(number);
  };
  const bool is_numbered = numbers != fields.end() && numbers->components == 1 &&
                           std::ranges::all_of(numbers->values, is_whole);
  const bool is_plain = is_numbered && (draft.has_our_numbers || metric_file.empty()) &&
                        !draft.high_order && draft.skipped.empty() && draft.warnings.empty() &&
                        std::ranges::count(fields, vtk::kGhostArray, &Field::name) == 0;
  if (team.any(!is_plain && !draft.mesh.points.empty())) return {};
  LooseFile file;
  if (is_numbered) {
    file.loose.numbers.assign(numbers->values.begin(), numbers->values.end());
    fields.erase(numbers);
  }
  if (auto tags = take_integers(fields, kPointTagField)) draft.mesh.point_tags = std::move(*tags);
  require_consistent_arrays(draft.mesh);
  file.loose.mesh = std::move(draft.mesh);
  if (!metric_file.empty()) add_metric_by_numbers(team, metric_file, file);
  return file;
}

/// Or why the leader must read it whole.
std::variant<MeshFile, std::string> read_in_parts(Team& team, const fs::path& path,
                                                  const fs::path& metric_file,
                                                  std::vector<Tet>* neighbours) {
  const bool is_pieces = extension_of(path) == ".pvtu";
  if (!is_pieces && !is_medit(path)) return "only .mesh, .meshb and .pvtu files are read in parts";

  std::optional<LooseFile> part =
      is_pieces ? read_own_pieces(team, path, metric_file) : stream_medit(team, path, metric_file);
  if (!part)
    return is_pieces ? "its pieces have no global point numbers, or are not plain"
                     : "it is not a plain file of linear tetrahedra";
  auto outcome = spread_and_check(team, std::move(part->loose));
  if (const auto* fault = std::get_if<std::string>(&outcome))
    return "it needs mending (" + *fault + ")";

  auto& [spreading, cleaning] = std::get<CheckedSpreading>(outcome);
  MeshFile file{std::move(spreading.mesh), {}, std::move(part->warnings)};
  if (!metric_file.empty()) file.metric = spreading.delivery.at_vertices(part->metric);
  if (const std::size_t used = vertex_count(file.mesh); used < part->given_points)
    cleaning.warnings.push_back(unused_points_warning(part->given_points - used));
  for (const std::string& warning : cleaning.warnings)
    file.warnings.push_back(fmt::format("{}: {}", path.string(), warning));
  if (neighbours) *neighbours = std::move(cleaning.neighbours);
  return file;
}

}  // namespace

bool is_large_mesh(const fs::path& path, std::uintmax_t large) {
  std::error_code unknown;
  if (!fs::is_regular_file(path, unknown)) return false;
  std::uintmax_t bytes = 0;
  for (const fs::path& file : extension_of(path) == ".pvtu" ? pieces_of(path) : std::vector{path}) {
    const std::uintmax_t own = fs::file_size(file, unknown);
    bytes += unknown ? 0 : own;
  }
  return bytes >= large;
}

MeshFile read_spread(Team& team, const fs::path& path, const fs::path& metric_file,
                     std::vector<Tet>* neighbours, std::uintmax_t large) {
  std::optional<std::string> warning;
  if (team.from_leader(team.leads() && is_large_mesh(path, large))) {
    auto outcome = read_in_parts(team, path, metric_file, neighbours);
    if (auto* file = std::get_if<MeshFile>(&outcome)) return std::move(*file);
    warning = fmt::format("{}: one rank reads and holds all of it, since {}", path.string(),
                          std::get<std::string>(outcome));
  }
  MeshFile file;
  if (team.leads()) {
    const TeamScope scope(Team::alone());
    file = read_mesh(path, metric_file);
  }
  Spreading spreading = spread_from_leader(team, std::move(file.mesh));
  file.mesh = std::move(spreading.mesh);
  if (!metric_file.empty()) file.metric = spreading.delivery.at_vertices(file.metric);
  if (warning) file.warnings.push_back(*warning);
  file.warnings = team.from_leader(std::move(file.warnings));
  return file;
}

}  // namespace anisotet
