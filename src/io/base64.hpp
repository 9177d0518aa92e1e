#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace anisotet {

/// Writes the text for `bytes` to `out`, and returns its end.
char* put_base64(std::string_view bytes, char* out);

/// Decodes text piece by piece. Blanks are passed over, and so is padding between pieces.
class Base64Reader {
 public:
  explicit Base64Reader(std::string_view text) : text_(text) {}

  /// The next `size` bytes, valid until the next call. Fewer if the text ends or is not base64.
  std::string_view take(std::size_t size);

 private:
  std::string_view text_;
  std::string bytes_;
  unsigned bits_ = 0, bit_count_ = 0;
};

}  // namespace anisotet
