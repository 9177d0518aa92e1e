#pragma once

#include "adapt/adapted.hpp"
#include "estimate/accuracy.hpp"
#include "estimate/shape_error.hpp"
#include "mesh/cut_mesh.hpp"
#include "model/hidden.hpp"
#include "remesh/remesher.hpp"

namespace anisotet {

/// What a new mesh is to be.
struct MeshOrder {
  std::size_t elements;
  bool is_draft = false;    ///< It only serves to find the next metric.
  int raise = 0;            ///< By how much the order of the elements is to rise.
  bool keeps_mesh = false;  ///< That alone is to change.
};

/// The memory that a run takes for each element, at its peak.
double bytes_per_element(const Problem& problem, const AdaptOptions& options);

/// The mesh of a run, steady or in time, with the metric that made it. The options must outlive it.
class AdaptiveMesh {
 public:
  /// Refines the mesh at line wells, and spreads it over the current team. Unless it is
  /// `changeable`, it then stays as it is. Throws InputError if the run would not fit the memory.
  AdaptiveMesh(Mesh start, const Problem& problem, const AdaptOptions& options, bool changeable);

  /// With a mesh of an earlier run, exactly as it is.
  static AdaptiveMesh kept(Mesh mesh, const Problem& problem, const AdaptOptions& options);

  /// The mesh that the metric goes with.
  const Mesh& whole() const { return remesher_ ? remesher_->mesh() : fixed_; }
  /// That with its elements curved and cut at the barriers, which a solution goes with.
  const Mesh& cut() const { return cut_ ? cut_->mesh : curved_ ? *curved_ : whole(); }
  /// The vertex of the whole mesh that one of the cut mesh is a side of.
  Index whole_vertex(Index v) const { return cut_ ? cut_->original[v] : v; }

  /// Empty on the starting mesh.
  const MetricField& metric() const { return metric_; }
  bool has_metric() const { return team_of(whole()).any(!metric_.at_vertex.empty()); }

  /// The metric need only be right up to a factor. `shape` is the error of the present mesh's gaps.
  void remesh(const Problem& problem, MetricField metric, const MeshOrder& order,
              const ShapeError& shape = {});
  /// Whether a formula has a peak that the elements do not see. The warnings then tell of it.
  bool hides_peak(const Problem& problem) { return !look_for_peaks(problem).empty(); }
  /// After the options' order has changed.
  void curve_again(const Problem& problem);

  /// Lets `work` change the mesh and its metric in any other way.
  void change(const Problem& problem, const std::function<void(Remesher&, MetricField&)>& work);

  enum class Fault {
    stretch,
    count,
    long_edges,
    leaking_barrier,
    facets,
    hidden_peak,
    beyond_table
  };
  /// Whether no stated error covers it.
  static bool voids_estimate(Fault fault) {
    return fault == Fault::facets || fault == Fault::hidden_peak;
  }
  using Warnings = std::vector<std::pair<Fault, std::string>>;
  Warnings warnings(const Problem& problem) const;
  /// Widens an estimate by about what the peaks that this mesh hides may do.
  void add_hidden_error(std::optional<ErrorEstimate>& estimate) const;

  /// The tensors that its quality is measured against. The problem must outlive them.
  ElementTensor reference(const Problem& problem) const;

  /// A result with this mesh and its quality. The second takes the mesh away.
  Adapted result(const Problem& problem) const&;
  Adapted result(const Problem& problem) &&;

 private:
  explicit AdaptiveMesh(const AdaptOptions& options) : options_(&options) {}
  bool follows_surface() const { return knows_surface_ && options_->surfaces.true_surface; }
  std::vector<HiddenPeak> look_for_peaks(const Problem& problem);
  /// Refines the mesh to show them, if it may, and otherwise only looks.
  void resolve_peaks(const Problem& problem, bool may_refine);
  Adapted result_without_mesh(const Problem& problem) const;

  const AdaptOptions* options_;
  Mesh fixed_;
  std::optional<Remesher> remesher_;
  std::optional<Mesh> curved_;
  std::optional<CutMesh> cut_;
  bool knows_surface_ = false;
  MetricField metric_;
  bool was_remeshed_ = false;
  Warnings warnings_;
  std::string of_peak_;
  double hidden_share_ = 0;
};

}  // namespace anisotet
