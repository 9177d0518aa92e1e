#pragma once

#include "casefile/entry.hpp"
#include "model/problem.hpp"

namespace anisotet {

/// A caller's function as a coefficient, like as_coefficient. T is double, Vec3 or Sym3.
template <class T>
Coefficient<T> function_coefficient(const Function& function, const Entry& entry, double time);

/// Finds out by samples which of those may jump on this mesh, among a problem's and the initial
/// value.
void find_jumps_of_functions(const Mesh& mesh, Problem& problem, Coefficient<double>* initial);

}  // namespace anisotet
