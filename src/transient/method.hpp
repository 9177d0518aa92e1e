#pragma once

#include <memory>
#include <optional>

#include "transient/step_solver.hpp"
#include "transient/superposition/inputs.hpp"
#include "transient/superposition/responses.hpp"

namespace anisotet {

/// How a problem in time is solved.
class Method {
 public:
  enum class Kind { superposition, reduced_steps, steps };

  Method(const Problem& problem, const Timeline& timeline);

  Kind kind() const { return kind_; }
  bool has_one_mesh() const { return kind_ != Kind::steps; }
  const std::optional<Inputs>& inputs() const { return inputs_; }

  /// From its start. The timeline and the options must outlive it.
  RunInTime run_of(const Problem& problem, const Timeline& timeline,
                   const AdaptOptions& options) const;
  /// Only with one mesh. The arguments and the method must outlive them.
  std::unique_ptr<Responses> responses_on(const Mesh& mesh, RunInTime& run) const;

 private:
  std::optional<Inputs> inputs_;
  Kind kind_;
};

}  // namespace anisotet
