#include <fmt/format.h>
#include <zlib.h>

#include <cmath>
#include <memory>

#include "io/input.hpp"
#include "io/voxels/voxels.hpp"

namespace anisotet {
namespace {

bool is_nifti(const std::filesystem::path& path) {
  return extension_of(path) == ".nii" ||
         (extension_of(path) == ".gz" && extension_of(path.stem()) == ".nii");
}

std::string gunzipped(std::string packed, const std::string& name) {
  if (!packed.starts_with("\x1f\x8b")) return packed;
  z_stream stream{};
  constexpr int kGzipHeader = 16;
  if (inflateInit2(&stream, MAX_WBITS + kGzipHeader) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, int (*)(z_stream*)> closer(&stream, inflateEnd);
  constexpr std::size_t kPiece = 1 << 20;
  std::string bytes;
  for (std::size_t fed = 0;;) {
    if (stream.avail_in == 0) {
      stream.next_in = reinterpret_cast<Bytef*>(packed.data() + fed);
      fed += stream.avail_in = uInt(std::min(kPiece, packed.size() - fed));
    }
    bytes.resize(bytes.size() + kPiece);
    stream.next_out = reinterpret_cast<Bytef*>(&bytes[bytes.size() - kPiece]);
    stream.avail_out = kPiece;
    const int status = inflate(&stream, Z_NO_FLUSH);
    bytes.resize(bytes.size() - stream.avail_out);
    if (status == Z_STREAM_END && stream.avail_in == 0 && fed == packed.size()) return bytes;
    if (status == Z_STREAM_END ? inflateReset(&stream) != Z_OK : status != Z_OK)
      throw InputError(name +
                       ": its compressed data are truncated or damaged; copy the file again");
  }
}

}  // namespace

bool is_image(const std::filesystem::path& path) {
  return is_nifti(path) || extension_of(path) == ".npy" || extension_of(path) == ".vti";
}

Voxels read_voxels(const std::filesystem::path& path) {
  if (is_nifti(path))
    return parse_nifti({gunzipped(read_bytes(path), path.string()), path.string()});
  if (extension_of(path) == ".vti") return parse_vti({read_data_file(path), path.string()});
  return parse_npy({read_bytes(path), path.string()});
}

std::array<int, 3> checked_counts(const std::array<double, 3>& counts, double components,
                                  double room, const std::string& name) {
  const double numbers = counts[0] * counts[1] * counts[2] * components;
  if (!(std::min({counts[0], counts[1], counts[2], components}) >= 1))
    throw InputError(name + ": the image has no voxels; write it again");
  if (numbers > std::min(room, 0x1p31 - 1))
    throw InputError(
        fmt::format("{}: {:g} x {:g} x {:g} voxels need {:g} numbers, and it has fewer; the file "
                    "is truncated or its header is wrong",
                    name, counts[0], counts[1], counts[2], numbers));
  return {int(counts[0]), int(counts[1]), int(counts[2])};
}

}  // namespace anisotet
