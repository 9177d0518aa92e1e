#pragma once

#include "remesh/pass_runner.hpp"

/// The sweeps of each phase of a remeshing, and how long it lasts.
namespace anisotet::remeshing::phases {

using enum Sweep;

inline const Phase kCoarsen{{collapse, refine, mend, move}, 1, 40, 0.25, 0.1};
inline const Phase kSnap{{snap}, 2, 2, 0, 0.1};
inline const Phase kSeed{{seed}, 1, 1, 0, 0.2};
/// The sites that cuts were in the way of.
inline const Phase kSeedAgain{{seed}, 1, 36, 0, 0.25, kSow};
inline const Phase kResize{kCoarsen.sweeps, 1, 200, 0.25, 0.5};

/// The two phases that follow the resizing.
struct Schedule {
  Phase settle, finish;
};
inline const Schedule kUsual{{{density, collapse, split, loosen, move}, 1, 4, 0.15, 0.85},
                             {{loosen, move, polish, shorten, loosen, move}, 2, 2, 0, 1}};
/// Its last swaps must pay at once, since any may leave a positive coupling.
inline const Schedule kAcute{kUsual.settle,
                             {{loosen, move, polish, shorten, reconnect, move}, 2, 2, 0, 1}};
/// For a good mesh, which the usual schedule would hardly better.
inline const Schedule kAnnealing{
    {{density, collapse, split, shake, stir, shake, stir, shake, stir}, 1, 4, 0.15, 0.7},
    {{shake, stir, shake, stir, shake, stir, polish, shorten, loosen, move, reconnect, move},
     2,
     2,
     0,
     1}};

inline const Phase kCatchUp{{collapse, split, reconnect, move, reconnect, move}, 1, 1, 0, 0};
inline const Phase kBend{{bend, reconnect, move}, 2, 6, 0, 0.9};
/// It comes last, since reconnecting would bring those elements back.
inline const Phase kUnfold{{unfold, move, move}, 1, 5, 0, 1};

/// At very poor elements, and for as long as polishing betters them.
inline const Phase kRescue{{polish, shorten, reconnect, move}, 1, 8, 1e-9, 1, kPolish | kShorten};
/// At the elements beyond the hurdle.
inline const Phase kLift{{move, reconnect, move, polish, move}, 2, 3, 1e-9, 1, kPolish};
/// In a steep metric, the last move can leave an edge far too long.
inline const Phase kShortenLast{{shorten, reconnect}, 1, 3, 1e-9, 1, kShorten};
/// Takes back elsewhere the vertices that rescuing has added beyond a count.
inline const Phase kTrim{{trim, reconnect, move}, 1, 3, 0.002, 1};

}  // namespace anisotet::remeshing::phases
