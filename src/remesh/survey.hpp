#pragma once

#include "remesh/quality/distortion.hpp"
#include "remesh/store/work_mesh.hpp"

/// Looks at the whole mesh, which tell a phase where there is work.
namespace anisotet::remeshing {

/// A mesh that is near has about the right sizes. A good one also has the shapes that one remeshing
/// gives. One that is fit has such good elements that only its worst are worth any work.
enum class Fitness { far, near, good, fit };

/// A mesh that it finds fit has its distortions measured.
Fitness survey_fitness(WorkMesh& mesh, Aim aim);

/// See Aim::hurdle.
double choose_hurdle(const WorkMesh& mesh);

/// Puts work on the elements with more than this distortion.
void mark_elements_beyond(WorkMesh& mesh, double distortion);

/// Takes the distortions from those of Judge::finest to those of Judge::near_finest.
void judge_ties(WorkMesh& mesh);

}  // namespace anisotet::remeshing
