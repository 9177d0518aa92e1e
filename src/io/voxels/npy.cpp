#include <fmt/format.h>

#include "io/scanner.hpp"
#include "io/voxels/voxels.hpp"
#include "io/vtk/numbers.hpp"

namespace anisotet {
namespace {

/// What follows a key in the header, which is a dictionary of Python's.
std::string_view npy_entry(std::string_view header, std::string_view key, const Scanner& in) {
  const std::size_t value =
      header.find_first_not_of("'\": ", std::min(header.find(key), header.size()) + key.size());
  if (value == header.npos)
    in.fail(fmt::format("its header has no {}; write it with numpy.save", key));
  return header.substr(value);
}

vtk::NumberType npy_type(std::string_view code, const Scanner& in) {
  using Kind = vtk::NumberType::Kind;
  code = code.substr(0, code.find_first_of("'\""));
  const std::string_view known = " b1 i1 i2 i4 i8 u1 u2 u4 u8 f4 f8 ";
  if (code.size() != 3 || known.find(fmt::format(" {} ", code.substr(1))) == known.npos)
    in.fail(fmt::format("its type is {}; save real or whole numbers, as with astype(float)",
                        excerpt(code)));
  return {code[1] == 'f'   ? Kind::real
          : code[1] == 'i' ? Kind::signed_integer
                           : Kind::unsigned_integer,
          std::size_t(code[2] - '0')};
}

std::vector<double> npy_shape(std::string_view tuple, const std::string& name) {
  std::string words(tuple.substr(0, tuple.find(')')));
  std::ranges::replace_if(
      words, [](char c) { return c == '(' || c == ',' || c == 'L'; }, ' ');
  std::vector<double> shape;
  for (Scanner in(words, name); in.more_text();) shape.push_back(double(in.text_integer()));
  return shape;
}

}  // namespace

Voxels parse_npy(const Source& file) {
  Scanner in(file.bytes, file.name);
  in.binary = true;
  if (!file.bytes.starts_with("\x93NUMPY"))
    in.fail("this is no NumPy array; write it with numpy.save");
  const bool is_first_version = in.take(8)[6] == 1;
  const std::string_view header =
      in.take(is_first_version ? in.raw<std::uint16_t>() : in.raw<std::uint32_t>());
  const std::string_view code = npy_entry(header, "descr", in);
  const vtk::NumberType type = npy_type(code, in);
  std::vector<double> shape = npy_shape(npy_entry(header, "shape", in), file.name);
  if (shape.size() < 2 || shape.size() > 5)
    in.fail(fmt::format("the array has {} axes; give it [x, y, z], and any components after those",
                        shape.size()));
  shape.resize(5, 1);

  Voxels voxels;
  voxels.name = file.name;
  voxels.counts = checked_counts({shape[0], shape[1], shape[2]}, std::max(shape[3], 0.0) * shape[4],
                                 double(in.rest().size()) / double(type.bytes), file.name);
  voxels.has_whole_numbers = type.kind != vtk::NumberType::Kind::real;
  const auto components = std::size_t(shape[3] * shape[4]);
  std::vector<double> given;
  vtk::append_binary(in.take(voxels.size() * components * type.bytes), type, code[0] == '>', given);

  const bool first_runs_fastest = npy_entry(header, "fortran_order", in).starts_with("True");
  const auto [nx, ny, nz] = voxels.counts;
  Field& field = voxels.fields.emplace_back(Field{"value", int(components), {}});
  for (std::size_t v = 0; v < voxels.size(); ++v) {
    const std::size_t other_way = (v % nx * ny + v / nx % ny) * nz + v / nx / ny;
    for (std::size_t k = 0; k < components; ++k)
      field.values.push_back(
          given[first_runs_fastest ? k * voxels.size() + v : other_way * components + k]);
  }
  return voxels;
}

}  // namespace anisotet
