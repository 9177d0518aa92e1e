#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "adapt/trail.hpp"
#include "casefile/case.hpp"
#include "casefile/document.hpp"
#include "report/curves.hpp"
#include "transient/choices.hpp"

namespace anisotet {

/// The results of two runs on one trail, whose cases differ by a small step in one constant.
struct Difference {
  struct End {
    Curves curves;
    std::vector<double> outputs;  ///< The times, which may depend on the constant.
  };
  std::shared_ptr<const End> from, to;
  double step = 0;

  /// As Curves::at.
  std::vector<double> slopes(const ResultName& result, std::span<const double> times) const;
  std::vector<double> slopes_at_output(const ResultName& result, std::size_t output) const;
};

/// Solves cases near one that has been run, on that run's meshes and steps. Remeshing would make
/// the results rough in the constants. These are smooth, so that differences give their
/// derivatives.
class Neighbours {
 public:
  /// `start` is the document's case, with its starting mesh. `curves` are those of its run. All
  /// must outlive it.
  Neighbours(const Document& document, const Case& start, const Trail& trail, const Curves& curves);

  /// One for each of these orders. The constant changes by a small share of `scale`, which may
  /// be negative. Throws InputError if no step leaves the case's layout as it is.
  std::vector<Difference> along(const std::string& constant, double scale,
                                std::span<const int> orders);

  /// That share.
  double usual_step() const;

  /// The largest change at an output time, less that of another difference with the same step, as a
  /// share of what its result is judged against.
  double largest_share(const Difference& difference, const Difference* less = nullptr) const;
  /// The same for the stated errors of the run's results at these times.
  double largest_error(std::span<const double> outputs) const;

 private:
  struct Neighbour {
    Case input;
    Trail trail;
    double strain;
  };
  /// A run at one order, and what it has chosen.
  struct Origin {
    Choices choices;
    std::shared_ptr<const Difference::End> end;
  };

  /// Nothing, and a reason, if it cannot keep to the trail.
  std::optional<Neighbour> neighbour_at(const std::string& constant, double value,
                                        std::string& why_not) const;
  Difference difference_to(const Neighbour& neighbour, const Neighbour* instead, double step,
                           int order);

  const Document& document_;
  const Case& start_;
  const Trail& trail_;
  const Curves& curves_;
  std::map<int, Origin> origins_;
};

}  // namespace anisotet
