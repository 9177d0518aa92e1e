#pragma once

#include <functional>
#include <string>

namespace anisotet {

/// Runs `work`, and puts `origin` before an InputError that does not begin with `place` or a flag.
void blame(const std::string& place, const std::string& origin, const std::function<void()>& work);

}  // namespace anisotet
