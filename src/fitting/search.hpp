#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "fitting/linearisation.hpp"

namespace anisotet {

/// Levenberg and Marquardt's method within limits. Each point gets a run of its own, which is
/// coarse while the minimum is far.
class Search {
 public:
  /// It solves the case at its start. `on_point` is told of each point that it has gone to. The
  /// coordinates must outlive it.
  Search(Document document, const Coordinates& coordinates, Progress progress,
         std::function<void(const Search&)> on_point);

  /// Returns whether it has found a minimum.
  bool run();

  const Trial& trial() const { return *trial_; }
  const Misfit& misfit() const { return *misfit_; }
  /// Null until it runs.
  const Linearisation* linearisation() const { return linear_.get(); }
  /// With the measurements that it has read, and the user's tolerance.
  const Document& document() const { return document_; }
  /// Where the minimum is, as far as it knows.
  Eigen::VectorXd best_point() const;

  int iterations = 0, runs = 0;

 private:
  std::unique_ptr<Trial> solve_at(const Eigen::VectorXd& point);
  /// Null if the case has no solution there.
  std::unique_ptr<Trial> try_at(const Eigen::VectorXd& point);
  void go_to(std::unique_ptr<Trial> trial);
  /// Each returns whether it has found a better point. The second judges that by the step that is
  /// left there, since near the minimum remeshing changes the misfit more than a step does.
  bool take_step();
  bool take_natural_step();
  bool descend();
  /// An idle parameter may matter elsewhere in its range.
  void look_beyond_plateau();

  Document document_;
  const Coordinates& coordinates_;
  Progress progress_;
  std::function<void(const Search&)> on_point_;
  bool is_coarse_ = false, is_settled_ = false;
  double radius_ = 0;
  std::unique_ptr<Trial> trial_;
  std::unique_ptr<Misfit> misfit_;
  std::unique_ptr<Linearisation> linear_;
};

}  // namespace anisotet
