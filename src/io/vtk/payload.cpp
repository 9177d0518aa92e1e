#include "io/vtk/payload.hpp"

#include <fmt/core.h>
#include <zlib.h>

#include <vector>

#include "core/parallel.hpp"
#include "io/base64.hpp"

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

std::string inflate_blocks(Stream& stream) {
  constexpr std::size_t kBestRatio = 1032;  // Of the deflate format.
  const std::size_t count = stream.plausible(stream.header_number());
  const std::uint64_t full = stream.header_number(), last = stream.header_number();
  std::vector<std::size_t> packed{0}, unpacked{0};
  for (std::size_t block = 0; block < count; ++block) {
    const std::size_t size = stream.plausible(stream.header_number());
    const std::uint64_t whole = block + 1 == count && last > 0 ? last : full;
    if (whole > kBestRatio * size) stream.fail("has a block of impossible size; the file is wrong");
    packed.push_back(stream.plausible(packed.back() + size));
    unpacked.push_back(unpacked.back() + whole);
  }
  const auto* source = reinterpret_cast<const Bytef*>(stream.take(packed.back()).data());
  std::string bytes(unpacked.back(), '\0');
  parallel_tasks(count, [&](std::size_t block) {
    const uLongf expected = unpacked[block + 1] - unpacked[block];
    uLongf size = expected;
    const int status = uncompress(reinterpret_cast<Bytef*>(&bytes[unpacked[block]]), &size,
                                  source + packed[block], packed[block + 1] - packed[block]);
    if (status != Z_OK || size != expected) stream.fail("is not valid zlib; the file is wrong");
  });
  return bytes;
}

}  // namespace

void read_payload(std::string_view data, bool base64, const Storage& storage, const Scanner& place,
                  const std::function<void(std::size_t)>& reserve,
                  const std::function<void(std::string_view)>& use) {
  Stream stream(data, base64, storage, place);
  if (storage.compressed) return use(inflate_blocks(stream));
  constexpr std::size_t kPiece = 3 << 15;
  const std::size_t size = stream.plausible(stream.header_number());
  reserve(size);
  for (std::size_t done = 0; done < size; done += kPiece)
    use(stream.take(std::min(kPiece, size - done)));
}

}  // namespace anisotet::vtk
