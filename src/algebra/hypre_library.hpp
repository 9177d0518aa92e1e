#pragma once

#ifdef ANISOTET_HYPRE_FILE

#include <HYPRE.h>
#include <HYPRE_parcsr_ls.h>

/// Calls a function of hypre or MPI by its own name and with its own signature.
#define ANISOTET_LOADED(function) \
  reinterpret_cast<decltype(&(function))>(::anisotet::hypre_symbol(#function))

namespace anisotet {

/// Loads hypre and starts MPI, on the first call only. Returns why it cannot, or null.
/// Linking them instead would cost every run of the program time and memory.
const char* start_hypre();

/// Throws Error if the loaded libraries lack it.
void* hypre_symbol(const char* name);

/// MPI_COMM_SELF.
MPI_Comm own_communicator();

}  // namespace anisotet

#endif
