#pragma once

#include <gtest/gtest.h>

#include <functional>
#include <string>
#include <vector>

#include "anisotet/error.hpp"

namespace anisotet {

/// Whether `work` throws an InputError whose message holds each of the parts.
inline testing::AssertionResult refused_with(const std::function<void()>& work,
                                             const std::vector<std::string>& parts) {
  try {
    work();
  } catch (const InputError& error) {
    const std::string message = error.what();
    for (const std::string& part : parts) {
      if (message.find(part) != std::string::npos) continue;
      return testing::AssertionFailure() << "no \"" << part << "\" in: " << message;
    }
    return testing::AssertionSuccess();
  }
  return testing::AssertionFailure() << "nothing was refused; expected " << parts.at(0);
}

}  // namespace anisotet
