#include "casefile/words.hpp"

#include "casefile/entry.hpp"

namespace anisotet {

const Words& bounds_words() {
  static const Words words{"report", "repair", "enforce"};
  return words;
}

const Words& metric_words() {
  static const Words words{"none", "identity", "adap", "dmp", "dmp+adap"};
  return words;
}

std::string_view word_for(MetricKind metric) { return metric_words()[std::size_t(metric)]; }
std::string_view word_for(BoundsMode mode) { return bounds_words()[std::size_t(mode)]; }

}  // namespace anisotet
