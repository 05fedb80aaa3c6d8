#include "cli/mpi/world.hpp"

#include <mpi.h>
#include <sched.h>

#include <algorithm>
#include <array>
#include <exception>

#include "backends/cores.hpp"
#include "cli/console.hpp"

namespace lsys::cli {

namespace {

int first_allowed_core() {
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof allowed, &allowed) != 0) return 0;
  int core = 0;
  while (CPU_ISSET(core, &allowed) == 0) ++core;
  return core;
}

}  // namespace

// MPI ends the whole run on any error of its own, except with files.

World::World() {
  int provided = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_SERIALIZED, &provided);
  allows_threads_ = provided >= MPI_THREAD_SERIALIZED;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
  MPI_Comm_size(MPI_COMM_WORLD, &size_);
  MPI_Comm machine = MPI_COMM_NULL;
  MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, rank_, MPI_INFO_NULL, &machine);
  MPI_Comm_rank(machine, &rank_on_machine_);
  MPI_Comm neighbours = MPI_COMM_NULL;  // The ranks that may run on the same cores.
  MPI_Comm_split(machine, first_allowed_core(), rank_, &neighbours);
  MPI_Comm_size(neighbours, &ranks_on_same_cores_);
  MPI_Comm_free(&neighbours);
  MPI_Comm_free(&machine);
}

World::~World() { MPI_Finalize(); }

std::string World::shared(std::string text) {
  auto size = static_cast<int>(text.size());
  MPI_Bcast(&size, 1, MPI_INT, 0, MPI_COMM_WORLD);
  text.resize(size);
  MPI_Bcast(text.data(), size, MPI_CHAR, 0, MPI_COMM_WORLD);
  return text;
}

void World::gather(const void* own, std::size_t bytes, void* all) {
  const auto count = static_cast<int>(bytes);
  MPI_Allgather(own, count, MPI_BYTE, all, count, MPI_BYTE, MPI_COMM_WORLD);
}

Options World::options(const Request& request) const {
  Options options = request.options();
  if (!allows_threads_ && std::exchange(options.threads, 1) != 1 && options.warn)
    options.warn("this MPI does not allow calls from other threads, so each rank uses only one");
  if (options.threads == 0) options.threads = std::max(usable_cores() / ranks_on_same_cores_, 1U);
  MPI_Bcast(&options.seed, 1, MPI_UINT64_T, 0, MPI_COMM_WORLD);
  return options;
}

void World::together(const std::function<void()>& work) const {
  std::exception_ptr failure;
  std::array<int, 2> status_and_rank{0, rank_};
  try {
    work();
  } catch (const InputError&) {
    failure = std::current_exception();
    status_and_rank[0] = kBadInput;
  } catch (const std::exception&) {
    failure = std::current_exception();
    status_and_rank[0] = kFailure;
  }
  MPI_Allreduce(MPI_IN_PLACE, status_and_rank.data(), 1, MPI_2INT, MPI_MAXLOC, MPI_COMM_WORLD);
  const auto [status, reporter] = status_and_rank;
  if (status == 0) return;
  if (reporter != rank_) throw FailedElsewhere{status};
  set_muted(false);
  std::rethrow_exception(failure);
}

}  // namespace lsys::cli
