// Preloaded, it makes any MPI one that allows no threads.
#include <mpi.h>

// NOLINTNEXTLINE(readability-identifier-naming): it takes the place of MPI's own.
extern "C" int MPI_Init_thread(int* argc, char*** argv, int /*required*/, int* provided) {
  return PMPI_Init_thread(argc, argv, MPI_THREAD_SINGLE, provided);
}
