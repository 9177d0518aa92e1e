#include "io/vtk/pvtu_write.hpp"

#include <fmt/format.h>
#include <zlib.h>

#include "io/formats.hpp"
#include "io/input_guard.hpp"
#include "mesh/spread/spread.hpp"

namespace anisotet {
namespace {

namespace fs = std::filesystem;

fs::path folder_of_pieces(const fs::path& path) {
  return path.parent_path() / (path.stem().string() + "-pieces");
}

/// A checksum of some arrays.
class Fingerprint {
 public:
  template <class... Lists>
  Fingerprint& add(const Lists&... lists) {
    ((sum_ = lists.empty() ? sum_
                           : crc32_z(sum_, reinterpret_cast<const Bytef*>(lists.data()),
                                     lists.size() * sizeof lists[0])),
     ...);
    return *this;
  }
  /// Of all ranks.
  unsigned long joined(Team& team) const {
    return Fingerprint().add(team.joined(std::vector{sum_})).sum_;
  }

 private:
  unsigned long sum_ = 0;
};

/// A rank with no cells has no `write`.
void stage_pieces(OutputSet& outputs, const fs::path& path, const Fingerprint& contents,
                  const std::function<std::string(OutputFile&)>& write) {
  Team& team = outputs.team();
  require_writable(path);
  const fs::path folder = folder_of_pieces(path);
  const std::string name = fmt::format("{:08x}-{}.vtu", contents.joined(team), team.rank());
  std::optional<std::string> arrays;
  std::vector<std::string> pieces;
  if (write) {
    allow_mesh_in_place(folder / name, folder / name);
    arrays = write(outputs.add_own(folder / name));
    pieces.push_back((folder.filename() / name).string());
  }
  pieces = team.joined_at_leader(std::move(pieces));
  outputs.add(path, pvtu_text(team.first(arrays).value_or(""), pieces));
  if (!team.leads()) return;
  for (const fs::path& earlier : earlier_pieces(path)) {
    if (std::ranges::count(pieces, (folder.filename() / earlier.filename()).string()) == 0)
      outputs.retire(earlier);
  }
}

}  // namespace

std::vector<fs::path> earlier_pieces(const fs::path& path) {
  std::vector<fs::path> found;
  std::error_code ignored;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder_of_pieces(path), ignored)) {
    const std::string stem = entry.path().stem().string();
    const bool is_piece = entry.path().extension() == ".vtu" && stem.size() > 9 && stem[8] == '-' &&
                          stem.find_first_not_of("0123456789abcdef") == 8 &&
                          stem.find_first_not_of("0123456789", 9) == stem.npos;
    if (is_piece) found.push_back(entry.path());
  }
  found.push_back(folder_of_pieces(path));
  return found;
}

void stage_pvtu(OutputSet& outputs, const fs::path& path, const Mesh& mesh, VtuCells which) {
  Team& team = outputs.team();
  const LooseMesh loose = own_part(mesh);
  const Mesh& part = loose.mesh;
  const auto& [points, edges, triangles, tets] = part.required;
  const VtuPiece piece{loose.numbers, team.any(!points.empty()),
                       team.any(edges.size() + triangles.size() + tets.size() > 0)};
  Fingerprint contents;
  contents.add(part.points, part.tets, part.regions, part.triangles, part.triangle_tags, part.edges,
               part.edge_tags, part.point_tags, points, edges, triangles, tets);
  for (const auto* fields : {&part.point_fields, &part.cell_fields}) {
    for (const Field& field : *fields) contents.add(field.name, field.values);
  }
  for (const Group& group : part.groups) contents.add(group.name, group.tags);
  const std::function write = [&](OutputFile& file) {
    return write_vtu(file, part, which, &piece);
  };
  stage_pieces(outputs, path, contents, part.tets.empty() ? nullptr : write);
}

void stage_nodal_pvtu(OutputSet& outputs, const fs::path& path, const NodalCells& cells,
                      const std::vector<int>& regions) {
  const std::function write = [&](OutputFile& file) {
    return write_nodal_vtu(file, cells, regions);
  };
  stage_pieces(outputs, path, Fingerprint().add(cells.points, cells.u, cells.tets, regions),
               cells.tets.empty() ? nullptr : write);
}

}  // namespace anisotet
