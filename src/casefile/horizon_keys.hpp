#pragma once

#include "casefile/document.hpp"
#include "casefile/scope.hpp"
#include "reservoir/description.hpp"

namespace anisotet {

/// A horizon as the case gives it: a number, an expression or a file.
struct Level {
  Coefficient<double> height;
  std::vector<double> heights;  ///< At the reader's samples.
  std::vector<Vec3> nodes{};    ///< Of a file, in the box.
  double lowest = 0, highest = 0;
  Sheet sheet{};  ///< Only if it is a smooth expression.

  bool is_flat() const { return lowest == highest; }
};

/// Reads the horizons of a reservoir that has its box and its turn.
class LevelReader {
 public:
  LevelReader(const Document& document, const Scope& scope, Reservoir& reservoir);

  Level flat(double height) const;
  Level read(const Entry& entry);
  /// Fails where they cross, and unless they `may_touch`, where they meet.
  void require_above(const Level& top, const Level& base, const Entry& blamed,
                     bool may_touch) const;
  /// Fails where a jump of both leaves no rock in contact across it.
  void require_connected(const Level& top, const Level& base, const Entry& blamed) const;
  /// Its position among the reservoir's horizons. A level one needs no cut, and gets kNone.
  int number_of(const Level& level);

 private:
  /// Returns whether the file holds depths.
  bool read_file(const Entry& entry, Level& level);
  void require_side_of_box(const Entry& entry, const Level& level, bool are_depths) const;

  const Document& document_;
  const Scope& scope_;
  Reservoir& reservoir_;
  std::vector<Vec3> samples_;
  std::map<std::vector<double>, int> numbers_;
};

}  // namespace anisotet
