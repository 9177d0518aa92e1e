#pragma once

#include "transient/superposition/responses.hpp"
#include "transient/superposition/superposed_run.hpp"

namespace anisotet {

/// A run in time that takes no steps on its mesh, as a single stage: one mesh serves all its times.
class SuperpositionStage final : public Stage {
 public:
  using MakeResponses = std::function<std::unique_ptr<Responses>(const Mesh&)>;

  /// The options are those of the run, whose order it raises. It takes away any checkpoint of
  /// `marching`, and then gives only the later outputs. All must outlive it.
  SuperpositionStage(RunInTime& run, AdaptOptions& options, MakeResponses make_responses,
                     double share, AdaptiveMesh& mesh, MarchOptions& marching);

  void solve() override;
  void keep_bounds() override {}  // Each row does so.
  void remesh(const MeshOrder& order, const Shares& weights) override;
  Outcome conclude(Ending ending) override;

  double elements() const override { return double(element_count(mesh_.whole())); }
  bool is_first() const override { return true; }
  Finding finding() override;
  double unevenness(const Shares& weights) override;

 private:
  /// What the steps to all ages have shown of the present mesh.
  struct Survey {
    Shares worst;
    double roughness = 0;
    bool is_locked = false, is_unresolved = false;
    std::vector<AgeFinding> findings;
    std::vector<double> element_errors;
    std::vector<double> richer;  ///< A sum of the steps, in which each has the same energy.
    bool has_shapes = false;
  };

  double allowed() const;
  /// Finds the shapes too, if it must or for as long as the mesh looks good enough.
  void survey(bool needs_shapes);
  void look_at(AgeFinding& finding, bool needs_shapes);
  void note(const StepError& error, AgeFinding& finding);

  RunInTime& run_;
  AdaptOptions& options_;
  MakeResponses make_responses_;
  double share_;  ///< Of the tolerance, which the responses may have at first.
  AdaptiveMesh& mesh_;
  StepLog& log_;
  Recorder recorder_;
  std::optional<double> resumed_at_;

  std::unique_ptr<Responses> responses_;
  Survey survey_;
};

}  // namespace anisotet
