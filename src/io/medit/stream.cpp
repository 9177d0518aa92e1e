#include "io/medit/stream.hpp"

#include "anisotet/error.hpp"
#include "io/medit/keywords.hpp"
#include "io/medit/sections.hpp"
#include "io/medit/solution.hpp"
#include "io/text.hpp"
#include "mesh/point_tags.hpp"

namespace anisotet {
namespace medit {
namespace {

/// A rank's slices of the sections. Its elements count in the vertices that they need, while the
/// draft's points are its slice of all.
class SliceReader {
 public:
  explicit SliceReader(const Source& source) : file_(source) {}

  /// False for a file with other elements, or with its sections in an unusual order.
  bool read() {
    while (file_.next()) {
      if (!read_section()) return false;
    }
    return file_.ended() && vertices_.total > 0;
  }

  Global vertex_total() const { return vertices_.total; }

  Draft draft;
  std::vector<Global> needed;

 private:
  using Slice = Sections::Slice;

  bool read_section() {
    Mesh& mesh = draft.mesh;
    if (file_.is(kVertices)) return std::exchange(vertices_, file_.read_vertices(mesh)).total == 0;
    if (file_.is(kTetrahedra)) return read_cells(tets_, mesh.tets, mesh.regions);
    if (file_.is(kTriangles)) return read_cells(triangles_, mesh.triangles, mesh.triangle_tags);
    if (file_.is(kEdges)) return read_cells(edges_, mesh.edges, mesh.edge_tags);
    if (file_.is(kCorners) || file_.is(kRequiredVertices))
      return read_marks(vertices_, mesh.required.points);
    if (file_.is(kRequiredEdges)) return read_marks(edges_, mesh.required.edges);
    if (file_.is(kRequiredTriangles)) return read_marks(triangles_, mesh.required.triangles);
    if (file_.is(kRequiredTetrahedra)) return read_marks(tets_, mesh.required.tets);
    return !holds_elements(file_) || file_.in.integer(file_.integer_bytes) == 0;
  }

  template <std::size_t N>
  bool read_cells(Slice& slice, std::vector<std::array<Index, N>>& cells, std::vector<int>& tags) {
    if (vertices_.total == 0 || slice.total > 0) return false;
    slice = file_.slice(file_.in.integer(file_.integer_bytes), N + 1);
    std::vector<std::array<Global, N>> numbers;
    allocate(numbers, slice.count);
    allocate(tags, slice.count);
    file_.rows(slice, 0, N + 1, [&](Scanner& in, std::size_t c) {
      for (Global& number : numbers[c])
        number = read_number(in, file_.integer_bytes, vertices_.total);
      tags[c] = in.tag(file_.integer_bytes);
    });
    allocate(cells, slice.count);
    for (std::size_t c = 0; c < cells.size(); ++c) {
      for (std::size_t k = 0; k < N; ++k) {
        cells[c][k] = places_.add(numbers[c][k], Index(needed.size()));
        if (cells[c][k] == std::ssize(needed)) needed.push_back(numbers[c][k]);
      }
    }
    return true;
  }

  bool read_marks(const Slice& among, std::vector<Index>& positions) {
    const std::int64_t count = file_.in.plausible_wide(file_.in.integer(file_.integer_bytes), 1);
    if (count > 0 && among.total == 0) return false;
    for (std::int64_t i = 0; i < count; ++i) {
      const Global position = read_number(file_.in, file_.integer_bytes, among.total) - among.first;
      if (position >= 0 && position < Global(among.count)) positions.push_back(Index(position));
    }
    return true;
  }

  Sections file_;
  Slice vertices_, tets_, triangles_, edges_;
  NumberTable places_;
};

/// To the ranks whose slices have these vertices.
Route route_to_slices(Team& team, const std::vector<Global>& numbers, Global total) {
  return {team, numbers.size(),
          [&](std::size_t v) { return int(((numbers[v] + 1) * team.size() - 1) / total); }};
}

/// Puts the vertices that the elements need in the place of the rank's slice.
void fetch_vertices(Team& team, Global total, LooseFile& file) {
  Mesh& mesh = file.loose.mesh;
  const std::vector<Global>& needed = file.loose.numbers;
  const Route route = route_to_slices(team, needed, total);
  const std::vector<Global> asked = route.carry(needed);
  const Global first = team.before(mesh.points.size());
  const auto fetch = [&]<class T>(std::vector<T>& values, std::size_t width = 1) {
    std::vector<T> rows;
    rows.reserve(width * asked.size());
    for (const Global number : asked)
      std::copy_n(&values[width * (number - first)], width, std::back_inserter(rows));
    allocate(values, width * needed.size());
    route.answer_into(values, rows, width);
  };
  std::vector<std::uint8_t> is_required = marks_at(mesh.required.points, mesh.points.size());
  fetch(is_required);
  mesh.required.points = positions_of(is_required);
  if (team.any(has_point_tags(mesh))) {
    mesh.point_tags.resize(mesh.points.size());
    fetch(mesh.point_tags);
  }
  if (team.any(!file.metric.empty())) fetch(file.metric);
  for (Field& field : mesh.point_fields) fetch(field.values, field.components);
  fetch(mesh.points);
}

}  // namespace
}  // namespace medit

void add_metric_by_numbers(Team& team, const std::filesystem::path& metric_file, LooseFile& file) {
  const std::vector<Global>& numbers = file.loose.numbers;
  const Global total = team.max(numbers.empty() ? 0 : std::ranges::max(numbers) + 1);
  if (total > Global(team.sum(numbers.size())) ||
      std::ranges::any_of(numbers, [](Global number) { return number < 0; })) {
    throw InputError(metric_file.string() +
                     ": the pieces of the mesh do not number their vertices from zero; keep the "
                     "metric in a field");
  }
  const Route route = medit::route_to_slices(team, numbers, total);
  const Global first = total * team.rank() / team.size();
  const std::vector<Global> asked = route.carry(numbers);
  const std::vector<Vec3> points = route.carry(file.loose.mesh.points);
  MeshFile slice;
  slice.mesh.points.resize(total * (team.rank() + 1) / team.size() - first);
  for (std::size_t i = 0; i < asked.size(); ++i) slice.mesh.points[asked[i] - first] = points[i];
  add_metric(metric_file, slice.mesh.points.size(), {}, slice, team);
  std::vector<Sym3> rows(asked.size());
  std::ranges::transform(asked, rows.begin(),
                         [&](Global number) { return slice.metric[number - first]; });
  file.metric.resize(numbers.size());
  route.answer_into(file.metric, rows);
  file.warnings = std::move(slice.warnings);
}

std::optional<LooseFile> stream_medit(Team& team, const std::filesystem::path& path,
                                      const std::filesystem::path& metric_file) {
  const MappedFile mapped(path);
  for (const std::filesystem::path& other : {path, metric_file, fields_file_beside(path)}) {
    if (other.empty()) continue;
    std::error_code ignored;
    if (!std::filesystem::is_regular_file(other, ignored) ||
        is_utf16(MappedFile(other).bytes().substr(0, 64)))
      return {};
  }
  const Source source{mapped.bytes(), path.string(), team.rank(), team.size(), &mapped};
  medit::SliceReader reader(source);
  if (!reader.read()) return {};
  add_fields_beside(path, metric_file, reader.draft, team);
  MeshFile slice{std::move(reader.draft.mesh), {}, std::move(reader.draft.warnings)};
  for (std::string& warning : slice.warnings) warning.insert(0, path.string() + ": ");
  if (!metric_file.empty()) add_metric(metric_file, slice.mesh.points.size(), {}, slice, team);
  LooseFile file{{std::move(slice.mesh), std::move(reader.needed)},
                 std::move(slice.metric),
                 std::move(slice.warnings),
                 std::size_t(reader.vertex_total())};
  medit::fetch_vertices(team, reader.vertex_total(), file);
  return file;
}

}  // namespace anisotet
