#include "io/base64.hpp"

#include <algorithm>
#include <array>
#include <cstdint>

namespace anisotet {
namespace {

constexpr std::string_view kAlphabet =
    "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

constexpr auto kSextets = [] {
  std::array<std::int8_t, 256> sextets{};
  sextets.fill(-1);
  for (std::int8_t k = 0; k < 64; ++k) sextets[kAlphabet[k]] = k;
  return sextets;
}();

int sextet(char c) { return kSextets[static_cast<unsigned char>(c)]; }

}  // namespace

char* put_base64(std::string_view bytes, char* out) {
  const auto byte = [&](std::size_t i) -> unsigned {
    return i < bytes.size() ? static_cast<unsigned char>(bytes[i]) : 0;
  };
  for (std::size_t i = 0; i < bytes.size(); i += 3) {
    const unsigned group = byte(i) << 16 | byte(i + 1) << 8 | byte(i + 2);
    *out++ = kAlphabet[group >> 18];
    *out++ = kAlphabet[group >> 12 & 63];
    *out++ = kAlphabet[group >> 6 & 63];
    *out++ = kAlphabet[group & 63];
  }
  const std::size_t padding = (3 - bytes.size() % 3) % 3;
  std::fill(out - padding, out, '=');
  return out;
}

std::string_view Base64Reader::take(std::size_t size) {
  bytes_.resize(std::min(size, text_.size()));
  const char *in = text_.data(), *const in_end = in + text_.size();
  char *out = bytes_.data(), *const out_end = out + bytes_.size();
  while (out != out_end && in != in_end) {
    while (bit_count_ == 0 && out_end - out >= 3 && in_end - in >= 4) {
      const int group =
          sextet(in[0]) << 18 | sextet(in[1]) << 12 | sextet(in[2]) << 6 | sextet(in[3]);
      if (group < 0) break;
      *out++ = static_cast<char>(group >> 16);
      *out++ = static_cast<char>(group >> 8);
      *out++ = static_cast<char>(group);
      in += 4;
    }
    if (out == out_end || in == in_end) break;
    const char c = *in++;
    if (sextet(c) >= 0) {
      bits_ = bits_ << 6 | sextet(c);
      bit_count_ += 6;
      if (bit_count_ >= 8) *out++ = static_cast<char>(bits_ >> (bit_count_ -= 8));
    } else if (c == '=') {
      bit_count_ = 0;
    } else if (c > ' ') {
      break;
    }
  }
  text_ = {in, in_end};
  return {bytes_.data(), out};
}

}  // namespace anisotet
