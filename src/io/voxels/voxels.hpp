#pragma once

#include <filesystem>
#include <optional>

#include "io/formats.hpp"

namespace anisotet {

/// An image of three dimensions.
struct Voxels {
  std::string name;
  std::array<int, 3> counts{1, 1, 1};
  Vec3 origin;  ///< The outer corner of the first voxel.
  std::array<Vec3, 3> steps{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};  ///< From one voxel to the next.
  std::vector<Field> fields;            ///< With a row for each voxel. The first axis runs fastest.
  bool has_whole_numbers = false;       ///< Its first field is stored as integers.
  std::string components{};             ///< The order of a tensor's six, if the file states it.
  bool has_tensors_along_axes = false;  ///< Those of the image, and not those of space.

  std::size_t size() const { return std::size_t(counts[0]) * counts[1] * counts[2]; }
};

bool is_image(const std::filesystem::path& path);

/// All of these throw InputError.
Voxels read_voxels(const std::filesystem::path& path);
Voxels parse_npy(const Source& file);
Voxels parse_nifti(const Source& file);
Voxels parse_vti(const Source& file);

/// Checks the counts of an image whose file has room for `room` numbers at most.
std::array<int, 3> checked_counts(const std::array<double, 3>& counts, double components,
                                  double room, const std::string& name);

struct VoxelOptions {
  std::optional<Vec3> spacing{};
  std::optional<bool> has_labels{};     ///< By default it has, if it stores a few whole numbers.
  std::vector<std::uint8_t> is_kept{};  ///< For each voxel, or empty for all.
  std::string components{};             ///< Such as "xx xy xz yy yz zz".
};

/// Six tetrahedra for each voxel that is kept and has no NaN. The sides have the tags and the names
/// of a box's, by the nearest axes of space. Other outer faces have the name "mask".
Mesh mesh_of_voxels(Voxels voxels, const VoxelOptions& options = {});

}  // namespace anisotet
