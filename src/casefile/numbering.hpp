#pragma once

#include <map>
#include <optional>
#include <set>
#include <vector>

#include "anisotet/mesh.hpp"

namespace anisotet {

/// The numbers that a case works with, in place of the user's regions or surface tags. Where
/// rules treat parts of one tag differently, each part gets its own, and so keeps its outline.
class WorkingNumbers {
 public:
  explicit WorkingNumbers(std::set<int> users_tags = {}) : taken_(std::move(users_tags)) {}

  /// The number of one part of a user's tag, or of the untagged faces. The first part of a tag
  /// keeps its number.
  int number(std::optional<int> users_tag, long part);

  std::optional<int> users_tag(int number) const { return users_tags_.at(number); }
  /// All parts of these tags.
  std::vector<int> parts_of(const std::set<int>& users_tags) const;

  /// From now on, the parts of one tag count as those of another.
  void join(int users_tag, int into);

 private:
  std::map<std::pair<std::optional<int>, long>, int> numbers_;
  std::map<int, std::optional<int>> users_tags_;
  std::set<int> taken_;
  int next_ = 1;
};

struct Numbering {
  WorkingNumbers regions, surfaces;

  /// Gives a mesh the user's numbers back, and drops the triangles that had no tag.
  void restore(Mesh& mesh) const;
};

}  // namespace anisotet
