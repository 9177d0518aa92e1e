#pragma once

#include <filesystem>
#include <string_view>

namespace anisotet {

/// A file that is too large to be held, as bytes that the system reads when they are needed.
class MappedFile {
 public:
  /// Throws InputError if it cannot be read.
  explicit MappedFile(const std::filesystem::path& path);
  MappedFile(const MappedFile&) = delete;
  MappedFile& operator=(const MappedFile&) = delete;
  ~MappedFile();

  /// Without a byte-order mark.
  std::string_view bytes() const;
  /// Gives up the memory of what has been read so far.
  void forget() const;

 private:
  void* start_ = nullptr;
  std::size_t size_ = 0;
};

}  // namespace anisotet
