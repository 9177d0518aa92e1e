#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace anisotet {

/// The last two work through the others, whose counts include that.
enum class Operator { split, collapse, edge_swap, face_swap, move, density, polish };
inline constexpr std::array<std::string_view, 7> kOperatorNames{
    "split", "collapse", "edge swap", "face swap", "move", "density", "polish"};

class OperatorCounts {
 public:
  struct Count {
    std::size_t tried = 0, done = 0;
  };

  Count& operator[](Operator which) { return counts_[std::size_t(which)]; }
  const Count& operator[](Operator which) const { return counts_[std::size_t(which)]; }

  void add(const OperatorCounts& more) {
    for (std::size_t k = 0; k < counts_.size(); ++k) {
      counts_[k].tried += more.counts_[k].tried;
      counts_[k].done += more.counts_[k].done;
    }
  }

 private:
  std::array<Count, kOperatorNames.size()> counts_{};
};

/// Where a remesher's work has gone.
struct RemeshEffort {
  OperatorCounts counts;
  std::vector<std::pair<std::string, double>> seconds;  ///< By phase, in order of first use.

  void charge(std::string_view phase, double more) {
    const auto known = std::ranges::find(seconds, phase, &std::pair<std::string, double>::first);
    (known == seconds.end() ? seconds.emplace_back(phase, 0) : *known).second += more;
  }
};

}  // namespace anisotet
