#include "export/mesh/branches.hpp"

namespace lsys {
namespace {

/// A bend that is small against the tube's own width would not show.
bool can_absorb(const Rod& run, const Rod& next) {
  if (run.radius != next.radius || run.colour != next.colour) return false;
  const kernels::Vector3 before = run.to - run.from;
  const kernels::Vector3 after = next.to - next.from;
  const kernels::Vector3 across = before.cross(after);
  const double along = before.dot(after);
  if (along > 0 && across.dot(across) < 1e-14 * along * along) return true;
  return after.dot(after) < run.radius * run.radius &&
         before.length() + after.length() < run.radius / 2;
}

}  // namespace

void BranchJoiner::add(const Rod& rod) {
  if (const kernels::Vector3 along = rod.to - rod.from; along.dot(along) == 0)
    return sink_({&rod, 1});
  if (rods_.size() >= most_rods_) finish();
  while (!rods_.empty() && rods_.back().depth > rod.depth) close_last();
  if (!rods_.empty() && rods_.back().depth == rod.depth && !starts_at(rod, rods_.back().to))
    close_last();
  if (rods_.empty() || rods_.back().depth < rod.depth) {
    starts_.push_back(rods_.size());
  } else if (can_absorb(rods_.back(), rod)) {
    rods_.back().to = rod.to;
    return;
  }
  rods_.push_back(rod);
}

void BranchJoiner::close_last() {
  sink_(std::span(rods_).subspan(starts_.back()));
  rods_.resize(starts_.back());
  starts_.pop_back();
}

void BranchJoiner::finish() {
  while (!rods_.empty()) close_last();
}

}  // namespace lsys
