#include "casefile/blame.hpp"

#include "anisotet/error.hpp"

namespace anisotet {

void blame(const std::string& place, const std::string& origin, const std::function<void()>& work) {
  try {
    work();
  } catch (const InputError& error) {
    const std::string message = error.what();
    if (message.starts_with(place) || message.starts_with("--")) throw;
    throw InputError(origin + ": " + message);
  }
}

}  // namespace anisotet
