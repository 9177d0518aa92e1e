#pragma once

#include "reservoir/contents.hpp"
#include "reservoir/model.hpp"

namespace anisotet {

/// What holds on a well at first.
Surface well_condition(const Reservoir& reservoir, int well, bool at_mouth);

/// Whether it is such a one, and no [[boundary]] has taken its place.
bool is_of_well(const Surface& condition);

/// Makes an edge of the mesh a part of the line along which a fracture opens into a well.
void add_mouth_edge(const Reservoir& reservoir, const Edge& edge, int well, int fracture,
                    ReservoirModel& model);

/// Gives a model whose mesh is tagged its lines, skins and wellbore storage. The drains have no
/// reaches yet. `skin_tags` are the open walls of the boreholes that have a skin, one for each
/// region. Throws InputError for a well that nothing can flow into.
void connect_wells(const Reservoir& reservoir, const Contents& contents,
                   const std::vector<bool>& barriers, const std::map<int, std::set<int>>& skin_tags,
                   ReservoirModel& model);

}  // namespace anisotet
