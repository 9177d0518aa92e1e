#include "mesh/untangle.hpp"

#include <algorithm>

#include "anisotet/error.hpp"
#include "mesh/orientation.hpp"
#include "mesh/untangle_steps.hpp"

namespace anisotet {
namespace {

/// With more faults than this share, there is no telling what was meant.
constexpr double kMostFaulty = 0.25;
/// So many that nothing helps show that the rest is not worth the time.
constexpr int kMostFailures = 200;

void turn_over(Tet& tet) { std::swap(tet[2], tet[3]); }

/// An element that lists a vertex twice is a face, and its neighbours meet without it.
void drop_faces_listed_as_tets(Mesh& mesh, Untangling& done) {
  std::vector<Index> faces;
  for (Index t = 0; t < std::ssize(mesh.tets); ++t) {
    const Tet& tet = mesh.tets[t];
    if (std::ranges::none_of(kTetEdges, [&](auto e) { return tet[e[0]] == tet[e[1]]; })) continue;
    done.first_place = centroid(corners(mesh, tet));
    faces.push_back(t);
  }
  done.faulty_tets = faces.size();
  if (faces.empty()) return;
  Surgery surgery(mesh);
  for (const Index t : faces) surgery.remove_tet(t);
  surgery.close();
}

/// Whether two neighbours list their common face in opposite senses, as they should.
bool agree(const Tet& tet, int k, const Tet& other) {
  const Triangle face = face_of(tet, k);
  for (int j = 0; j < 4; ++j) {
    Triangle twin = face_of(other, j);
    if (!std::ranges::is_permutation(twin, face)) continue;
    std::rotate(twin.begin(), std::ranges::find(twin, face[0]), twin.end());
    return twin[1] == face[2];
  }
  return false;
}

/// Lists all neighbours in one sense, which gives each connected piece a positive volume.
void orient_alike(Mesh& mesh) {
  const std::vector<Tet> across = tet_neighbours(mesh);
  std::vector<bool> seen(mesh.tets.size()), turned(mesh.tets.size());
  for (Index first = 0; first < std::ssize(mesh.tets); ++first) {
    if (seen[first]) continue;
    std::vector<Index> piece{first};
    seen[first] = true;
    double total = 0;
    for (std::size_t i = 0; i < piece.size(); ++i) {
      const Index t = piece[i];
      total += (turned[t] ? -1 : 1) * volume(corners(mesh, mesh.tets[t]));
      for (int k = 0; k < 4; ++k) {
        const Index other = across[t][k];
        if (other == kNone || seen[other]) continue;
        seen[other] = true;
        turned[other] = agree(mesh.tets[t], k, mesh.tets[other]) == turned[t];
        piece.push_back(other);
      }
    }
    for (const Index t : piece) {
      if (turned[t] != (total < 0)) turn_over(mesh.tets[t]);
    }
  }
}

}  // namespace

std::optional<Untangling> untangle(Mesh& mesh) try {
  Untangling done;
  const auto most_faulty = static_cast<std::size_t>(kMostFaulty * double(mesh.tets.size()));
  drop_faces_listed_as_tets(mesh, done);
  orient_alike(mesh);
  Surgery surgery(mesh);
  const auto is_sound = [&](Index t) {
    return !surgery.is_live(t) || orientation(corners(mesh, mesh.tets[t])) > 0;
  };
  std::vector<Index> faulty;
  for (Index t = 0; t < std::ssize(mesh.tets); ++t) {
    if (!is_sound(t)) faulty.push_back(t);
  }
  if (!faulty.empty()) done.first_place = centroid(corners(mesh, mesh.tets[faulty[0]]));
  done.faulty_tets += faulty.size();
  if (done.faulty_tets == 0 || done.faulty_tets > most_faulty) return {};

  // Mending one may open the way for another.
  int failures = 0;
  for (std::size_t before = 0; !faulty.empty() && faulty.size() != before;) {
    before = faulty.size();
    for (const Index t : faulty) {
      if (is_sound(t) || refill_around(surgery, t) || collapse_away(surgery, t)) continue;
      if (++failures > kMostFailures) return {};
    }
    std::erase_if(faulty, is_sound);
  }
  if (!faulty.empty()) return {};
  surgery.close();
  done.sources = std::move(surgery.sources);
  return done;
} catch (const InputError&) {
  return {};  // More than two elements share a face.
}

}  // namespace anisotet
