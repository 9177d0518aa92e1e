#include "io/vtk/payload.hpp"

#include <fmt/core.h>
#include <lz4.h>
#include <lzma.h>
#include <zlib.h>

#include <span>
#include <vector>

#include "core/parallel.hpp"
#include "io/base64.hpp"
#include "io/text.hpp"

namespace anisotet::vtk {
namespace {

/// The bytes of one array, raw or out of base64.
class Stream {
 public:
  Stream(std::string_view data, bool base64, const Storage& storage, const Scanner& place)
      : raw_(data), text_(data), base64_(base64), storage_(storage), place_(place) {}

  /// Valid until the next call.
  std::string_view take(std::size_t size) {
    const std::string_view bytes = base64_ ? text_.take(size) : raw_.substr(0, size);
    if (bytes.size() < size) fail("ends early; the file is truncated");
    raw_.remove_prefix(size);
    return bytes;
  }

  std::uint64_t header_number() {
    const char* bytes = take(storage_.header_bytes).data();
    return storage_.header_bytes == 4 ? load_bytes<std::uint32_t>(bytes, storage_.big_endian)
                                      : load_bytes<std::uint64_t>(bytes, storage_.big_endian);
  }

  /// Returns `size` if so many bytes can be left.
  std::size_t plausible(std::uint64_t size) const {
    if (size <= raw_.size()) return size;
    fail(fmt::format("announces {} bytes, more than are left; the file is truncated", size));
  }

  [[noreturn]] void fail(std::string_view fault) const {
    place_.fail(fmt::format("the data of {} {} or damaged", place_.section, fault));
  }

 private:
  std::string_view raw_;
  Base64Reader text_;
  bool base64_;
  const Storage& storage_;
  const Scanner& place_;
};

bool unpack_zlib(std::string_view packed, std::span<char> whole) {
  uLongf size = whole.size();
  return uncompress(reinterpret_cast<Bytef*>(whole.data()), &size,
                    reinterpret_cast<const Bytef*>(packed.data()), packed.size()) == Z_OK &&
         size == whole.size();
}

bool unpack_lz4(std::string_view packed, std::span<char> whole) {
  return std::max(packed.size(), whole.size()) <= LZ4_MAX_INPUT_SIZE &&
         LZ4_decompress_safe(packed.data(), whole.data(), int(packed.size()), int(whole.size())) ==
             std::ssize(whole);
}

bool unpack_lzma(std::string_view packed, std::span<char> whole) {
  std::uint64_t most_memory = 128 << 20;  // The highest level needs half of this.
  std::size_t read = 0, written = 0;
  return lzma_stream_buffer_decode(&most_memory, 0, nullptr,
                                   reinterpret_cast<const std::uint8_t*>(packed.data()), &read,
                                   packed.size(), reinterpret_cast<std::uint8_t*>(whole.data()),
                                   &written, whole.size()) == LZMA_OK &&
         written == whole.size();
}

struct Compressor {
  std::string_view vtk_name, name;
  std::size_t best_ratio;  ///< That its format allows.
  bool (*unpack)(std::string_view packed, std::span<char> whole);
};

constexpr std::array<Compressor, 3> kCompressors{
    {{"vtkZLibDataCompressor", "zlib", 1032, unpack_zlib},
     {"vtkLZ4DataCompressor", "LZ4", 255, unpack_lz4},
     {"vtkLZMADataCompressor", "LZMA", 8000, unpack_lzma}}};

const Compressor& compressor_named(std::string_view name, const Scanner& place) {
  for (const Compressor& compressor : kCompressors) {
    if (equal_ignoring_case(name, compressor.vtk_name)) return compressor;
  }
  place.fail(fmt::format("'{}' is not read; save the file with zlib, LZ4, LZMA or no compression",
                         excerpt(name)));
}

std::string unpack_blocks(Stream& stream, const Compressor& compressor) {
  const std::size_t count = stream.plausible(stream.header_number());
  const std::uint64_t full = stream.header_number(), last = stream.header_number();
  std::vector<std::size_t> packed{0}, unpacked{0};
  for (std::size_t block = 0; block < count; ++block) {
    const std::size_t size = stream.plausible(stream.header_number());
    const std::uint64_t whole = block + 1 == count && last > 0 ? last : full;
    if (whole > compressor.best_ratio * size)
      stream.fail("has a block of impossible size; the file is wrong");
    packed.push_back(stream.plausible(packed.back() + size));
    unpacked.push_back(unpacked.back() + whole);
  }
  const std::string_view source = stream.take(packed.back());
  std::string bytes(unpacked.back(), '\0');
  parallel_tasks(count, [&](std::size_t block) {
    if (compressor.unpack(source.substr(packed[block], packed[block + 1] - packed[block]),
                          {&bytes[unpacked[block]], unpacked[block + 1] - unpacked[block]})) {
      return;
    }
    stream.fail(fmt::format("is not valid {}; the file is wrong", compressor.name));
  });
  return bytes;
}

}  // namespace

void read_payload(std::string_view data, bool base64, const Storage& storage, const Scanner& place,
                  const std::function<void(std::size_t)>& reserve,
                  const std::function<void(std::string_view)>& use) {
  Stream stream(data, base64, storage, place);
  if (!storage.compressor.empty()) {
    return use(unpack_blocks(stream, compressor_named(storage.compressor, place)));
  }
  constexpr std::size_t kPiece = 3 << 15;
  const std::size_t size = stream.plausible(stream.header_number());
  reserve(size);
  for (std::size_t done = 0; done < size; done += kPiece)
    use(stream.take(std::min(kPiece, size - done)));
}

}  // namespace anisotet::vtk
