#include "algebra/hypre_library.hpp"

#ifdef ANISOTET_HYPRE_FILE

#include <dlfcn.h>
#include <fcntl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <filesystem>
#include <string>

#include "anisotet/error.hpp"

namespace anisotet {
namespace {

void* hypre_handle() {
  // MPI's own plug-ins look for its symbols among the global ones.
  static void* const handle = dlopen(ANISOTET_HYPRE_FILE, RTLD_LAZY | RTLD_GLOBAL);
  return handle;
}

/// One process on its own: no daemon, no network, no search for devices, no signal handlers.
bool initialise_mpi() {
  for (const auto& [name, value] : {std::pair{"OMPI_MCA_ess_singleton_isolated", "1"},
                                    {"OMPI_MCA_pml", "ob1"},
                                    {"OMPI_MCA_btl", "self"},
                                    {"OMPI_MCA_opal_signal", ""},
                                    {"HWLOC_COMPONENTS", "-gl,-opencl"}}) {
    setenv(name, value, 0);
  }
  int level = 0;
  return ANISOTET_LOADED(MPI_Init_thread)(nullptr, nullptr, MPI_THREAD_SERIALIZED, &level) ==
         MPI_SUCCESS;
}

/// Lone processes of Open MPI all use one temporary folder, which the first to end removes under
/// any that is just starting. So ours gets a folder of its own, and needs it only for the start.
class OwnMpiFolder {
 public:
  OwnMpiFolder() {
    std::error_code none;
    std::string name = std::filesystem::temp_directory_path(none) / "anisotet-XXXXXX";
    if (none || std::getenv(kSetting) || !mkdtemp(name.data())) return;
    setenv(kSetting, name.c_str(), 0);
    path_ = name;
  }
  OwnMpiFolder(const OwnMpiFolder&) = delete;
  OwnMpiFolder& operator=(const OwnMpiFolder&) = delete;
  ~OwnMpiFolder() {
    if (path_.empty()) return;
    unsetenv(kSetting);
    std::error_code ignored;
    std::filesystem::remove_all(path_, ignored);
  }

 private:
  static constexpr const char* kSetting = "OMPI_MCA_orte_tmpdir_base";
  std::filesystem::path path_;
};

/// MPI prints and ends the process when it cannot start, so a silent child process tries first.
bool mpi_would_start() {
  constexpr unsigned kPatienceSeconds = 30;
  const pid_t child = fork();
  if (child == 0) {
    const int nowhere = open("/dev/null", O_WRONLY);
    dup2(nowhere, STDOUT_FILENO);
    dup2(nowhere, STDERR_FILENO);
    alarm(kPatienceSeconds);
    _exit(initialise_mpi() && ANISOTET_LOADED(MPI_Finalize)() == MPI_SUCCESS ? 0 : 1);
  }
  int status = -1;
  while (child > 0 && waitpid(child, &status, 0) < 0 && errno == EINTR) continue;
  return status == 0;
}

/// Returns why it cannot, or null.
const char* start_mpi() {
  int started = 0, ended = 0;
  ANISOTET_LOADED(MPI_Initialized)(&started);
  ANISOTET_LOADED(MPI_Finalized)(&ended);
  if (started) return ended ? "MPI has been ended" : nullptr;
  // Under a launcher, starting MPI would wait for all the other ranks.
  if (std::getenv("PMIX_RANK") || std::getenv("PMI_RANK")) return "an MPI launcher has started us";
  const OwnMpiFolder folder;
  if (!mpi_would_start() || !initialise_mpi()) return "MPI does not start";
  std::atexit([] {
    int finished = 0;
    ANISOTET_LOADED(MPI_Finalized)(&finished);
    if (!finished) ANISOTET_LOADED(MPI_Finalize)();
  });
  return nullptr;
}

const char* load_and_start() {
  if (!hypre_handle()) return "its library cannot be loaded";
  if (const char* failure = start_mpi()) return failure;
  const bool renamed = dlsym(hypre_handle(), "HYPRE_Initialize") != nullptr;
  void* initialise = hypre_symbol(renamed ? "HYPRE_Initialize" : "HYPRE_Init");
  return reinterpret_cast<HYPRE_Int (*)()>(initialise)() == 0 ? nullptr
                                                              : "its own start has failed";
}

}  // namespace

const char* start_hypre() {
  static const char* const failure = load_and_start();
  return failure;
}

void* hypre_symbol(const char* name) {
  void* symbol = dlsym(hypre_handle(), name);
  if (symbol) return symbol;
  throw Error(std::string(ANISOTET_HYPRE_FILE " lacks ") + name + "; build anisotet again");
}

MPI_Comm own_communicator() {
#ifdef OPEN_MPI
  // There the constant is the address of an object, of which the program may hold the live copy.
  return static_cast<MPI_Comm>(dlsym(RTLD_DEFAULT, "ompi_mpi_comm_self"));
#else
  return MPI_COMM_SELF;
#endif
}

}  // namespace anisotet

#endif
