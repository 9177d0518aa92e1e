#pragma once

#include "mesh/surgery.hpp"

/// Two ways to be rid of one flat or inverted tetrahedron. Each changes nothing if it fails.
namespace anisotet {

/// Takes out a growing cavity around it, until one new vertex can fill that. No surface changes.
bool refill_around(Surgery& surgery, Index tet);

/// Draws one of its vertices onto a neighbour, in the way that changes the regions' volumes least.
/// This is for faults in a surface itself.
bool collapse_away(Surgery& surgery, Index tet);

}  // namespace anisotet
