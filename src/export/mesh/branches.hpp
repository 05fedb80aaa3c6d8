#pragma once

#include <functional>
#include <span>
#include <vector>

#include "export/mesh/looks.hpp"
#include "geometry/limbs.hpp"

namespace lsys {

/// Gathers rods, in word order, into branches: each starts where the one before it ends, at the
/// same bracket depth. A straight run of one look becomes one rod, and a rod of no length is a
/// branch of its own.
class BranchJoiner {
 public:
  using Sink = std::function<void(std::span<const Rod> branch)>;

  /// Where the open branches would hold more than `most_rods`, they end early.
  BranchJoiner(std::size_t most_rods, Sink sink) : most_rods_(most_rods), sink_(std::move(sink)) {}

  void add(const Rod& rod);
  void finish();

 private:
  void close_last();

  std::size_t most_rods_;
  Sink sink_;
  std::vector<Rod> rods_;            // Of the open branches, from the trunk out.
  std::vector<std::size_t> starts_;  // Of each, in `rods_`.
};

/// Whether `next` starts at `point`, but for rounding.
inline bool starts_at(const Rod& next, const kernels::Vector3& point) {
  return starts_at(next.from, next.to, point);
}

}  // namespace lsys
