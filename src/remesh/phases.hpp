#pragma once

#include "remesh/pass_runner.hpp"

/// The sweeps of each phase of a remeshing, and how long it lasts.
namespace anisotet::remeshing {

inline const Phase kCoarsen{
    {Sweep::collapse, Sweep::refine, Sweep::mend, Sweep::move}, 1, 40, 0.25, 0.1};
inline const Phase kSnap{{Sweep::snap}, 2, 2, 0, 0.1};
inline const Phase kSeed{{Sweep::seed}, 1, 1, 0, 0.2};
/// The sites that cuts were in the way of.
inline const Phase kSeedAgain{{Sweep::seed}, 1, 24, 0, 0.25, kSow};
inline const Phase kResize{kCoarsen.sweeps, 1, 200, 0.25, 0.5};
inline const Phase kSettle{
    {Sweep::density, Sweep::collapse, Sweep::split, Sweep::loosen, Sweep::move}, 1, 4, 0.15, 0.85};
/// Where shapes are prescribed, surfaces that do not suit them keep this share in motion for good.
inline constexpr double kAcuteCalm = 0.3;
inline const Phase kCatchUp{
    {Sweep::collapse, Sweep::split, Sweep::reconnect, Sweep::move, Sweep::reconnect, Sweep::move},
    1,
    1,
    0,
    0};
inline const Phase kBend{{Sweep::bend, Sweep::reconnect, Sweep::move}, 2, 6, 0, 0.9};
/// It comes last, since reconnecting would bring those elements back.
inline const Phase kUnfold{{Sweep::unfold, Sweep::move, Sweep::move}, 1, 5, 0, 1};
inline const Phase kFinish{
    {Sweep::loosen, Sweep::move, Sweep::polish, Sweep::shorten, Sweep::reconnect, Sweep::move},
    2,
    2,
    0,
    1};
/// At the worst elements, and for as long as polishing betters very poor ones.
inline const Phase kRescue{{Sweep::polish, Sweep::shorten, Sweep::reconnect, Sweep::move},
                           1,
                           8,
                           1e-9,
                           1,
                           kPolish | kShorten};
/// In a steep metric, the last move can leave an edge far too long.
inline const Phase kShortenLast{{Sweep::shorten, Sweep::reconnect}, 1, 3, 1e-9, 1, kShorten};
/// Takes back elsewhere the vertices that rescuing has added beyond a count.
inline const Phase kTrim{{Sweep::trim, Sweep::reconnect, Sweep::move}, 1, 3, 0.002, 1};

}  // namespace anisotet::remeshing
