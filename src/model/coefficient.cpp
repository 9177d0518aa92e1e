#include "model/coefficient.hpp"

#include <fmt/format.h>

namespace anisotet {

void fail_at_u(const InputError& error, double u) {
  throw InputError(fmt::format("{} (u is {:.9g} there)", error.what(), u));
}

}  // namespace anisotet
