#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "cli/request.hpp"

namespace lsys::cli {

/// Thrown on the ranks whose error another rank reports.
struct FailedElsewhere {
  int status;
};

/// MPI, for the life of the object. Only one thread at a time may call MPI.
class World {
 public:
  World();
  World(const World&) = delete;
  World& operator=(const World&) = delete;
  ~World();

  int rank() const { return rank_; }
  int size() const { return size_; }
  bool is_first() const { return rank_ == 0; }

  // Every rank must call each of these, in the same order.

  /// Gives every rank the first one's text.
  static std::string shared(std::string text);
  /// Gives every rank the values of all, which must be equally many, in the order of the ranks.
  template <class Value>
  std::vector<Value> gathered(const std::vector<Value>& own) const {
    std::vector<Value> all(own.size() * size_);
    gather(own.data(), own.size() * sizeof(Value), all.data());
    return all;
  }
  /// The options of the request, with one seed for all ranks, and a share of the cores for each.
  Options options(const Request& request) const;
  /// Runs `work`. If it throws anywhere, it throws everywhere, so that no rank is left waiting.
  void together(const std::function<void()>& work) const;

  /// Gives the ranks of one machine a GPU each, as far as they go round.
  Tuning tuning() const {
    return {.device = [rank = rank_on_machine_] { return rank; }};
  }

 private:
  static void gather(const void* own, std::size_t bytes, void* all);

  int rank_ = 0;
  int size_ = 1;
  int rank_on_machine_ = 0;
  int ranks_on_same_cores_ = 1;
  bool allows_threads_ = false;  // A second thread writes each chunk, while the next is made.
};

Run declare_mpi_animate(const World& world, const Flags& flags);
Run declare_mpi_batch(const World& world, const Flags& flags);
Run declare_mpi_render(const World& world, const Flags& flags);

}  // namespace lsys::cli
