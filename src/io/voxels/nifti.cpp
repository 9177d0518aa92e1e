#include <fmt/format.h>

#include <cmath>

#include <map>
#include "core/vec3.hpp"
#include "io/scanner.hpp"
#include "io/voxels/voxels.hpp"
#include "io/vtk/numbers.hpp"

namespace anisotet {
namespace {

/// Where a version of the header has its fields, and how wide they are.
struct NiftiLayout {
  int size, count_bytes, real_bytes, code_bytes;
  int counts, intent, type, spacing, data, slope, codes;
};
constexpr NiftiLayout kNifti1{348, 2, 4, 2, 40, 68, 70, 76, 108, 112, 252},
    kNifti2{540, 8, 8, 4, 16, 504, 12, 104, 168, 176, 344};

/// The intent of an image of symmetric tensors, which has their lower triangles row by row.
constexpr int kSymmetricMatrix = 1005;

class NiftiHeader {
 public:
  explicit NiftiHeader(const Source& file) : in(file.bytes, file.name) {
    in.binary = true;
    const auto size = in.raw<std::uint32_t>();
    in.big_endian = size > 0xffff;
    layout = integer(0, 4) == kNifti2.size ? kNifti2 : kNifti1;
    in.seek(0);
    const std::string_view whole = in.take(layout.size);
    if (integer(0, 4) != layout.size ||
        whole.substr(layout.size == kNifti1.size ? 344 : 4, 2) != "n+")
      in.fail("this is no NIfTI image in one file; check that the extension fits the format");
  }

  std::int64_t integer(int offset, int bytes) {
    in.seek(offset);
    return bytes == 2 ? in.raw<std::int16_t>() : in.integer(bytes);
  }

  double real(int offset, int n = 0) {
    in.seek(offset + n * layout.real_bytes);
    return in.real(layout.real_bytes);
  }

  double count(int axis) {
    return axis > integer(layout.counts, layout.count_bytes)
               ? 1
               : double(integer(layout.counts + axis * layout.count_bytes, layout.count_bytes));
  }

  vtk::NumberType type() {
    static const std::map<std::int64_t, const char*> kNames{
        {2, "UInt8"},  {4, "Int16"},    {8, "Int32"},    {16, "Float32"}, {64, "Float64"},
        {256, "Int8"}, {512, "UInt16"}, {768, "UInt32"}, {1024, "Int64"}, {1280, "UInt64"}};
    const auto name = kNames.find(integer(layout.type, 2));
    const auto found = vtk::number_type(name == kNames.end() ? "" : name->second);
    if (!found) in.fail("its voxels are colours or complex; save real or whole numbers");
    return *found;
  }

  /// By its affine map if it has one, else by its quaternion, and else by its spacing alone.
  void place(Voxels& voxels) {
    const int quaternion = layout.codes + 2 * layout.code_bytes,
              rows = quaternion + 6 * layout.real_bytes;
    const auto column = [&](int k) {
      return Vec3{real(rows, k), real(rows, 4 + k), real(rows, 8 + k)};
    };
    Vec3 centre;
    for (int axis = 0; axis < 3; ++axis) {
      if (const double size = std::abs(real(layout.spacing, axis + 1)); size > 0)
        voxels.steps[axis] = size * voxels.steps[axis];
    }
    if (integer(layout.codes + layout.code_bytes, layout.code_bytes) > 0) {
      voxels.steps = {column(0), column(1), column(2)};
      centre = column(3);
    } else if (integer(layout.codes, layout.code_bytes) > 0) {
      const Vec3 axis{real(quaternion, 0), real(quaternion, 1), real(quaternion, 2)};
      const double rest = 1 - dot(axis, axis), scalar = rest > 1e-7 ? std::sqrt(rest) : 0;
      for (Vec3& step : voxels.steps) step += 2 * cross(axis, cross(axis, step) + scalar * step);
      if (real(layout.spacing) < 0) voxels.steps[2] = -voxels.steps[2];
      centre = {real(quaternion, 3), real(quaternion, 4), real(quaternion, 5)};
    }
    voxels.origin = centre - 0.5 * (voxels.steps[0] + voxels.steps[1] + voxels.steps[2]);
  }

  Scanner in;
  NiftiLayout layout{};
};

}  // namespace

Voxels parse_nifti(const Source& file) {
  NiftiHeader header(file);
  const NiftiLayout& layout = header.layout;
  const vtk::NumberType type = header.type();
  const double start = layout.size == kNifti1.size ? header.real(layout.data)
                                                   : double(header.integer(layout.data, 8));
  const double components = header.count(4) * header.count(5) * header.count(6) * header.count(7);
  const double offset = start > layout.size ? start : layout.size + 4;

  Voxels voxels;
  voxels.name = file.name;
  voxels.counts =
      checked_counts({header.count(1), header.count(2), header.count(3)}, components,
                     (double(file.bytes.size()) - offset) / double(type.bytes), file.name);
  header.place(voxels);
  voxels.has_tensors_along_axes = true;
  if (header.integer(layout.intent, layout.code_bytes) == kSymmetricMatrix)
    voxels.components = "xx xy yy xz yz zz";

  const auto width = std::size_t(components);
  std::vector<double> given;
  vtk::append_binary(file.bytes.substr(std::size_t(offset), voxels.size() * width * type.bytes),
                     type, header.in.big_endian, given);
  const bool is_scaled = std::isnormal(header.real(layout.slope));
  const double slope = is_scaled ? header.real(layout.slope) : 1,
               shift = is_scaled ? header.real(layout.slope, 1) : 0;
  voxels.has_whole_numbers = type.kind != vtk::NumberType::Kind::real && slope == 1 && shift == 0;
  Field& field = voxels.fields.emplace_back(Field{"value", int(width), {}});
  for (std::size_t n = 0; n < given.size(); ++n)
    field.values.push_back(slope * given[n % width * voxels.size() + n / width] + shift);
  return voxels;
}

}  // namespace anisotet
