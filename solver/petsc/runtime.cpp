#include <splinefem/solver/petsc/runtime.hpp>

#include <dlfcn.h>
#include <slepcsys.h>

#include <algorithm>
#include <cstdlib>

#include <splinefem/assembly/large_array.hpp>
#include <splinefem/basis/errors.hpp>
#include <splinefem/solver/petsc/handle.hpp>
#include <splinefem/solver/petsc/ranks.hpp>

namespace splinefem {
namespace {

bool is_set(const char* name) { return std::getenv(name) != nullptr; }

/// Open MPI spends most of a second looking for networks and starting a daemon. A lone process
/// needs neither, and ranks that share one machine need no network. The user's settings win.
void shorten_mpi_start() {
  const char* all = std::getenv("OMPI_COMM_WORLD_SIZE");
  const char* local = std::getenv("OMPI_COMM_WORLD_LOCAL_SIZE");
  const bool is_alone = all == nullptr && !is_set("PMI_RANK") && !is_set("PMIX_RANK");
  if (is_alone) {
    setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
    // Lone processes all name the same folder, and one that ends removes it under one that starts.
    setenv("OMPI_MCA_orte_create_session_dirs", "0", 0);
    setenv("OMPI_MCA_btl", "self", 0);
    setenv("HWLOC_COMPONENTS", "-linuxio,-pci,-opencl,-gl,-x86", 0);
    setenv("HWLOC_PLUGINS_PATH", "", 0);
  } else if (all != nullptr && local != nullptr && std::string(all) == local) {
    setenv("OMPI_MCA_btl", "self,vader", 0);
  } else {
    return;
  }
  setenv("OMPI_MCA_pml", "ob1", 0);
}

/// Threads in the BLAS slow small factorisations and fight MPI ranks for cores.
void use_one_blas_thread() {
  if (is_set("OPENBLAS_NUM_THREADS") || is_set("OMP_NUM_THREADS")) return;
  for (const char* name : {"openblas_set_num_threads", "omp_set_num_threads"}) {
    if (void* setter = dlsym(RTLD_DEFAULT, name)) reinterpret_cast<void (*)(int)>(setter)(1);
  }
  // OpenBLAS started its threads when it was loaded, and they spin for a while before they sleep.
  if (void* stop = dlsym(RTLD_DEFAULT, "blas_thread_shutdown_"))
    reinterpret_cast<int (*)()>(stop)();
  // CHOLMOD asks for its own number of threads, unless no parallel region may be active.
  if (void* setter = dlsym(RTLD_DEFAULT, "omp_set_max_active_levels")) {
    reinterpret_cast<void (*)(int)>(setter)(0);
  }
}

/// CHOLMOD spends a third of its time on the first touch of small pages. Up to SuiteSparse 6, its
/// allocator is the first member of a public structure.
void factorise_on_huge_pages() {
  using Allocator = void* (*)(std::size_t);
  auto* allocator = static_cast<Allocator*>(dlsym(RTLD_DEFAULT, "SuiteSparse_config"));
  if (allocator != nullptr && *allocator == &std::malloc) *allocator = detail::malloc_huge;
}

/// Keeps the first message of an error for check(), and prints nothing.
PetscErrorCode quiet_handler(MPI_Comm, int, const char*, const char*, PetscErrorCode code,
                             PetscErrorType, const char*, void*) {
  return code;
}

}  // namespace

struct Runtime::State {
  // PETSc keeps pointers to these until it ends.
  std::vector<std::string> words;
  std::vector<char*> pointers;
  bool started = false;
};

Runtime::Runtime(const std::vector<std::string>& petsc_arguments)
    : state_(std::make_unique<State>()) {
  PetscBool is_running = PETSC_FALSE;
  detail::check(SlepcInitialized(&is_running));
  if (is_running) return;
  int mpi_has_ended = 0;
  MPI_Finalized(&mpi_has_ended);
  if (mpi_has_ended != 0) throw RunError("MPI cannot start twice: make one Runtime, and keep it");

  shorten_mpi_start();
  use_one_blas_thread();
  factorise_on_huge_pages();
  state_->words = {"splinefem", "-no_signal_handler"};
  state_->words.insert(state_->words.end(), petsc_arguments.begin(), petsc_arguments.end());
  for (std::string& word : state_->words) state_->pointers.push_back(word.data());
  int count = static_cast<int>(state_->pointers.size());
  state_->pointers.push_back(nullptr);
  char** arguments = state_->pointers.data();
  detail::check(SlepcInitialize(&count, &arguments, nullptr, nullptr));
  state_->started = true;
  detail::check(PetscPushErrorHandler(quiet_handler, nullptr));
}

Runtime::~Runtime() {
  if (!state_->started) return;
  PetscPopErrorHandler();
  SlepcFinalize();
}

int Runtime::rank() const { return detail::this_rank(); }

int Runtime::ranks() const { return detail::rank_count(); }

}  // namespace splinefem
