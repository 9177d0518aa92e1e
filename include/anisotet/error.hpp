#pragma once

#include <stdexcept>

namespace anisotet {

/// Any failure of the library. It never prints, exits or aborts.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A fault in what the user gave. The message names the place, the cause and the cure.
class InputError : public Error {
 public:
  using Error::Error;
};

}  // namespace anisotet
