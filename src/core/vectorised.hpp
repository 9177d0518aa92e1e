#pragma once

/// Compiles a function for newer processors as well; the program picks a version when it starts.
#if defined(__SANITIZE_ADDRESS__)
#define ANISOTET_VECTORISED  // Instrumenting every version would take minutes.
#elif defined(__x86_64__) && __GNUC__ >= 12
#define ANISOTET_VECTORISED \
  [[gnu::target_clones("arch=x86-64-v4", "arch=x86-64-v3", "default"), gnu::flatten]]
#elif defined(__x86_64__) && !defined(__clang__)
#define ANISOTET_VECTORISED [[gnu::target_clones("avx2", "default"), gnu::flatten]]
#else
#define ANISOTET_VECTORISED [[gnu::flatten]]
#endif

namespace anisotet {

/// Eight numbers that kernels compute with at once. Only pointers to them may pass between
/// functions that are compiled for different processors.
using Eight [[gnu::vector_size(64), gnu::aligned(8)]] = double;

}  // namespace anisotet
