#include "io/text.hpp"

#include <algorithm>
#include <array>
#include <bit>

#include "io/input.hpp"

namespace anisotet {
namespace {

constexpr char32_t kReplacementCharacter = 0xFFFD;

/// Where Latin-1 has control codes, 0x80 to 0x9F, Windows puts these.
constexpr std::array<char16_t, 32> kWindows1252{
    0x20AC, 0x0081, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
    0x2039, 0x0152, 0x008D, 0x017D, 0x008F, 0x0090, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
    0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0x009D, 0x017E, 0x0178};

void append_utf8(std::string& text, char32_t c) {
  const int tail = (c >= 0x80) + (c >= 0x800) + (c >= 0x10000);
  constexpr std::array<char32_t, 4> kLead{0, 0xC0, 0xE0, 0xF0};
  text += static_cast<char>(kLead[tail] | c >> 6 * tail);
  for (int k = tail - 1; k >= 0; --k) text += static_cast<char>(0x80 | (c >> 6 * k & 0x3F));
}

bool is_surrogate(char32_t c) { return c >= 0xD800 && c < 0xE000; }

bool is_utf8(std::string_view bytes) {
  constexpr std::array<char32_t, 4> kLeast{0, 0x80, 0x800, 0x10000};
  for (std::size_t i = 0; i < bytes.size();) {
    char32_t c = static_cast<unsigned char>(bytes[i++]);
    if (c < 0x80) continue;
    const std::size_t tail = (c >= 0xC0) + (c >= 0xE0) + (c >= 0xF0);
    if (tail == 0 || c >= 0xF8 || tail > bytes.size() - i) return false;
    c &= 0x3FU >> tail;
    for (std::size_t k = 0; k < tail; ++k, ++i) {
      if ((bytes[i] & 0xC0) != 0x80) return false;
      c = c << 6 | (bytes[i] & 0x3F);
    }
    if (c < kLeast[tail] || c > 0x10FFFF || is_surrogate(c)) return false;
  }
  return true;
}

std::string from_utf16(std::string_view bytes) {
  const bool big_endian = bytes[0] == '\xFE' || bytes[0] == '\0';
  const auto unit = [&](std::size_t i) -> char32_t {
    if (i + 1 >= bytes.size()) return kReplacementCharacter;
    const unsigned char first = bytes[i], second = bytes[i + 1];
    return big_endian ? first << 8 | second : second << 8 | first;
  };
  std::string text;
  for (std::size_t i = unit(0) == 0xFEFF ? 2 : 0; i < bytes.size(); i += 2) {
    char32_t c = unit(i);
    if (c >> 10 == 0x36 && unit(i + 2) >> 10 == 0x37) {
      i += 2;
      c = 0x10000 + ((c & 0x3FF) << 10 | (unit(i) & 0x3FF));
    }
    append_utf8(text, is_surrogate(c) ? kReplacementCharacter : c);
  }
  return text;
}

char lower_letter(char c) { return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c; }

}  // namespace

bool is_utf16(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF")) return true;
  // Without a mark: two characters of ASCII, each with its zero byte on the same side.
  if (bytes.size() < 4) return false;
  const int zero = bytes[0] == '\0' ? 0 : 1;
  const auto is_text = [](unsigned char c) { return c >= '\t' && c < 0x80; };
  return bytes[zero] == '\0' && bytes[zero + 2] == '\0' && is_text(bytes[1 - zero]) &&
         is_text(bytes[3 - zero]);
}

std::string to_utf8(std::string_view bytes) {
  if (is_utf8(bytes)) return std::string(bytes);
  std::string text;
  for (const unsigned char c : bytes) {
    append_utf8(text, c >= 0x80 && c < 0xA0 ? kWindows1252[c - 0x80] : c);
  }
  return text;
}

std::u32string code_points(std::string_view bytes) {
  std::u32string letters;
  for (const unsigned char c : to_utf8(bytes)) {
    if (c >> 6 == 2) {
      letters.back() = letters.back() << 6 | (c & 0x3FU);
    } else {
      letters += static_cast<char32_t>(c & 0x7FU >> std::countl_one(c));
    }
  }
  return letters;
}

std::string decode_text(std::string_view bytes) {
  if (bytes.starts_with(kByteOrderMark)) bytes.remove_prefix(kByteOrderMark.size());
  std::string text = is_utf16(bytes) ? from_utf16(bytes) : to_utf8(bytes);
  std::size_t size = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] == '\r' && text[i + 1] == '\n') continue;
    text[size++] = text[i] == '\r' ? '\n' : text[i];
  }
  text.resize(size);
  return text;
}

std::string read_text(const std::filesystem::path& path) { return decode_text(read_bytes(path)); }

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) c = lower_letter(c);
  return lower;
}

bool equal_ignoring_case(std::string_view a, std::string_view b) {
  return std::equal(a.begin(), a.end(), b.begin(), b.end(),
                    [](char x, char y) { return lower_letter(x) == lower_letter(y); });
}

}  // namespace anisotet
