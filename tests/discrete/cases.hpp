#pragma once

#include <functional>
#include <string>
#include <vector>

#include "discrete/solve.hpp"
#include "mesh/elements.hpp"

/// Meshes and problems for the solver's tests.
namespace anisotet::fem_cases {

using Function = std::function<double(const Vec3&)>;
using Where = std::function<bool(const Vec3&)>;

enum Tag { kXmin = 1, kXmax, kYmin, kYmax, kZmin, kZmax, kHole, kInner };

Mesh cube(int cells);
/// The unit cube without (0.4, 0.6)^3.
Mesh cube_with_hole(int cells);
/// Moves the vertices at random, but none out of a plane on which a coordinate is 0, 0.5 or 1.
Mesh shaken_cube(int cells, unsigned seed);

void set_region(Mesh& mesh, int region, const Where& where);
/// Tags the inner faces, or the edges, whose vertices all pass the test.
void tag_inner_faces(Mesh& mesh, int tag, const Where& where);
void tag_edges(Mesh& mesh, int tag, const Where& where);

/// The tensor of Li and Huang's examples.
Sym3 turned(double phi, double theta, const Vec3& eigenvalues);

Surface given(double value);
Surface given(const Function& value);
Surface inflow(double value);
Surface robin(double coefficient, const Function& value);
Surface well(int number, double rate);

Problem uniform(const Sym3& diffusion);
/// Gives u on the cube's six faces, and as the exact solution.
void give_all_round(Problem& problem, const Function& u);
/// Li and Huang's Example 4.1, and Example 4.2 with any tensor or with that of its case 1 to 3.
Problem bump();
Problem hole(const Sym3& diffusion);
Problem hole(int number);

double largest_error(const Mesh& mesh, const Solution& solution, const Function& exact);
/// The message of the InputError that the work throws; empty if it throws none.
std::string refusal(const std::function<void()>& work);

}  // namespace anisotet::fem_cases
