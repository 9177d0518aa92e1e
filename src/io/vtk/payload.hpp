#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "io/scanner.hpp"

namespace anisotet::vtk {

/// How a .vtu file stores its binary arrays.
struct Storage {
  bool big_endian = false;
  std::string compressor;  ///< VTK's name for it; empty for none.
  std::size_t header_bytes = 4;
};

/// Undoes the header, base64 and compression of the array that `data` starts with, and hands its
/// bytes to `use` in pieces that are a multiple of eight long, but for the last. `reserve` is told
/// the whole size first. Faults are reported at `place`.
void read_payload(std::string_view data, bool base64, const Storage& storage, const Scanner& place,
                  const std::function<void(std::size_t)>& reserve,
                  const std::function<void(std::string_view)>& use);

}  // namespace anisotet::vtk
