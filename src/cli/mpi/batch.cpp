// The first rank hands out jobs as the others come free, and runs some itself on a second thread.
#include "cli/commands/batch.hpp"

#include <mpi.h>

#include <atomic>
#include <chrono>
#include <future>
#include <mutex>
#include <thread>

#include "cli/mpi/world.hpp"

namespace lsys::cli {
namespace {

/// A message is empty at first, and later "STATUS ERROR\0NAME" of the job just done.
std::string pack(const JobOutcome& outcome) {
  return static_cast<char>(outcome.status) + outcome.error + '\0' + outcome.job;
}

JobOutcome unpack(const std::string& message) {
  const std::size_t split = message.rfind('\0');
  return {static_cast<JobOutcome::Status>(message[0]), message.substr(1, split - 1),
          message.substr(split + 1)};
}

void ask_for_jobs(Batch& batch) {
  for (std::string message;;) {
    std::uint64_t index = 0;
    MPI_Send(message.data(), static_cast<int>(message.size()), MPI_CHAR, 0, 0, MPI_COMM_WORLD);
    MPI_Recv(&index, 1, MPI_UINT64_T, 0, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    if (index >= batch.size()) return;
    message = pack(batch.run(index));
  }
}

/// Sleeps while it waits, where a blocking receive would spin on a core that has work to do.
std::pair<int, std::string> next_message() {
  MPI_Status status;
  for (int arrived = 0;; std::this_thread::sleep_for(std::chrono::microseconds(200))) {
    MPI_Iprobe(MPI_ANY_SOURCE, 0, MPI_COMM_WORLD, &arrived, &status);
    if (arrived != 0) break;
  }
  int size = 0;
  MPI_Get_count(&status, MPI_CHAR, &size);
  std::string message(size, '\0');
  MPI_Recv(message.data(), size, MPI_CHAR, status.MPI_SOURCE, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
  return {status.MPI_SOURCE, message};
}

void hand_out_jobs(const World& world, Batch& batch, BatchReport& report) {
  std::atomic<std::uint64_t> next = 0;
  std::mutex reporting;
  const auto record = [&](std::size_t index, JobOutcome outcome) {
    const std::lock_guard lock(reporting);
    report.add(index, std::move(outcome));
  };
  auto own_share = std::async(std::launch::async, [&] {
    for (auto index = next++; index < batch.size(); index = next++) record(index, batch.run(index));
  });
  std::vector<std::uint64_t> job_of(world.size());
  for (int working = world.size() - 1; working > 0;) {
    const auto [rank, message] = next_message();
    if (!message.empty()) record(job_of[rank], unpack(message));
    job_of[rank] = next++;
    MPI_Send(&job_of[rank], 1, MPI_UINT64_T, rank, 0, MPI_COMM_WORLD);
    if (job_of[rank] >= batch.size()) --working;
  }
  own_share.get();
}

}  // namespace

Run declare_mpi_batch(const World& world, const Flags& flags) {
  const auto given = std::make_shared<BatchArguments>();
  given->declare(flags);
  return [given, &world](const auto& /*arguments*/) {
    const Options options = world.options(given->request);
    std::unique_ptr<Batch> batch;
    std::optional<BatchReport> report;
    world.together([&] {
      batch = given->make_batch(options, world.tuning());
      if (world.is_first()) report.emplace(*given, *batch);
    });
    const std::string jobs = std::to_string(batch->size());
    const bool agrees = World::shared(jobs) == jobs;
    world.together([&] {
      if (!agrees)
        throw InputError("the ranks see different inputs; put them on a shared file system");
    });
    if (!report) {
      ask_for_jobs(*batch);
      return 0;
    }
    hand_out_jobs(world, *batch, *report);
    return report->finish();
  };
}

}  // namespace lsys::cli
