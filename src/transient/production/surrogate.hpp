#pragma once

#include <optional>
#include <string>

#include "model/problem.hpp"
#include "model/timeline.hpp"

namespace anisotet {

/// Whether a case that superposition cannot solve is to be stepped through in a reduced space.
/// Throws InputError for one that has to be and cannot.
bool steps_in_reduced_space(const Problem& problem, const Timeline& timeline);

/// The linear problem that its mesh and its shapes are made for. All laws are taken at the level,
/// blocks store at once, and wells store nothing.
Problem linear_surrogate(Problem problem);

/// The least and the greatest age at which the surrogate must be looked at. With blocks, the rock
/// stores less than it does at first, and so is further on.
std::array<double, 2> ages_of_surrogate(const Mesh& mesh, const Problem& problem,
                                        const Timeline& timeline);

/// Takes all sources and boundary values away, so that the level is at rest.
void silence(double level, Problem& problem);
/// Brings them back.
void give_data(const Problem& from, Problem& problem);

}  // namespace anisotet
