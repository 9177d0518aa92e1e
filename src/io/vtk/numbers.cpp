#include "io/vtk/numbers.hpp"

#include <type_traits>

#include "io/text.hpp"

namespace anisotet::vtk {
namespace {

using Kind = NumberType::Kind;

struct NamedType {
  std::string_view xml, legacy;
  NumberType type;
};

constexpr std::array<NamedType, 13> kNumberTypes{{
    {"Float64", "double", {Kind::real, 8}},
    {"Float32", "float", {Kind::real, 4}},
    {"Int64", "long", {Kind::signed_integer, 8}},
    {"Int32", "int", {Kind::signed_integer, 4}},
    {"Int32", "vtkIdType", {Kind::signed_integer, 4}},
    {"Int16", "short", {Kind::signed_integer, 2}},
    {"Int8", "char", {Kind::signed_integer, 1}},
    {"Int8", "signed_char", {Kind::signed_integer, 1}},
    {"UInt64", "unsigned_long", {Kind::unsigned_integer, 8}},
    {"UInt32", "unsigned_int", {Kind::unsigned_integer, 4}},
    {"UInt16", "unsigned_short", {Kind::unsigned_integer, 2}},
    {"UInt8", "unsigned_char", {Kind::unsigned_integer, 1}},
    {"Bit", "bit", {Kind::bit, 1}},
}};

template <class To, class From>
To converted(From value) {
  if constexpr (std::is_floating_point_v<To>) {
    return static_cast<To>(value);
  } else if constexpr (std::is_floating_point_v<From>) {
    return value >= 0 && value < 0x1p53 ? converted<To>(static_cast<std::int64_t>(value)) : To(-1);
  } else {
    return std::in_range<To>(value) ? static_cast<To>(value) : To(-1);
  }
}

template <class From, class To>
void append_as(std::string_view bytes, bool big_endian, std::vector<To>& values) {
  const std::size_t first = values.size(), count = bytes.size() / sizeof(From);
  values.resize(first + count);
  for (std::size_t i = 0; i < count; ++i) {
    values[first + i] = converted<To>(load_bytes<From>(&bytes[i * sizeof(From)], big_endian));
  }
}

template <class Signed, class To>
void append_integers(std::string_view bytes, Kind kind, bool big_endian, std::vector<To>& values) {
  if (kind == Kind::signed_integer) return append_as<Signed>(bytes, big_endian, values);
  append_as<std::make_unsigned_t<Signed>>(bytes, big_endian, values);
}

}  // namespace

std::optional<NumberType> number_type(std::string_view name) {
  for (const auto& [xml, legacy, type] : kNumberTypes) {
    const bool sized = equal_ignoring_case(name, "vtktype" + std::string(xml));
    if (sized || equal_ignoring_case(name, xml) || equal_ignoring_case(name, legacy)) return type;
  }
  return {};
}

template <class T>
void append_binary(std::string_view bytes, NumberType type, bool big_endian,
                   std::vector<T>& values) {
  if (type.kind == Kind::bit) {
    for (const unsigned char byte : bytes) {
      for (int k = 7; k >= 0; --k) values.push_back(static_cast<T>(byte >> k & 1));
    }
    return;
  }
  if (type.kind == Kind::real && type.bytes == 4)
    return append_as<float>(bytes, big_endian, values);
  if (type.kind == Kind::real) return append_as<double>(bytes, big_endian, values);
  if (type.bytes == 1) return append_integers<std::int8_t>(bytes, type.kind, big_endian, values);
  if (type.bytes == 2) return append_integers<std::int16_t>(bytes, type.kind, big_endian, values);
  if (type.bytes == 4) return append_integers<std::int32_t>(bytes, type.kind, big_endian, values);
  append_integers<std::int64_t>(bytes, type.kind, big_endian, values);
}

template <class T>
void append_text(Scanner& in, std::vector<T>& values) {
  if constexpr (std::is_floating_point_v<T>) {
    values.push_back(in.text_real());
  } else {
    values.push_back(converted<T>(in.text_integer()));
  }
}

template void append_binary(std::string_view, NumberType, bool, std::vector<double>&);
template void append_binary(std::string_view, NumberType, bool, std::vector<Index>&);
template void append_binary(std::string_view, NumberType, bool, std::vector<std::int64_t>&);
template void append_binary(std::string_view, NumberType, bool, std::vector<std::uint8_t>&);
template void append_text(Scanner&, std::vector<double>&);
template void append_text(Scanner&, std::vector<Index>&);
template void append_text(Scanner&, std::vector<std::int64_t>&);
template void append_text(Scanner&, std::vector<std::uint8_t>&);

}  // namespace anisotet::vtk
