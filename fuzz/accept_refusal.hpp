#pragma once

#include "anisotet/error.hpp"

namespace anisotet {

/// Any other exception is a fault of ours, and ends the fuzzing.
template <class Work>
void accept_refusal(const Work& work) try {
  work();
} catch (const InputError&) {
  return;
}

}  // namespace anisotet
