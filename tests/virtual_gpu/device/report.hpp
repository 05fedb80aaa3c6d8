// What the device has done. It counts, and never times.
#pragma once

#include <cstdint>
#include <map>
#include <set>
#include <string>

namespace lsys::vgpu {

struct Counters {
  std::uint64_t launches = 0;
  std::uint64_t instructions = 0;       ///< Of PTX, once for each thread that reaches one.
  std::uint64_t fp64_instructions = 0;  ///< Those that compute in double, and do not only move one.
  std::uint64_t warp_instructions =
      0;  ///< Once for each warp, however few of its lanes are active.
  std::uint64_t longest_thread = 0;
  std::uint64_t critical_path = 0;  ///< The longest thread of each launch, summed.
  /// Of global memory. A warp's access requests its threads' bytes, but never more than it moves.
  std::uint64_t bytes_requested = 0;
  std::uint64_t bytes_moved = 0;      ///< 32 for each sector that it touches.
  std::uint64_t stack_bytes = 0;      ///< The most local memory that a thread declares.
  std::uint64_t local_bytes = 0;      ///< Those that threads read from it and write to it.
  std::uint64_t shared_accesses = 0;  ///< By a warp.
  std::uint64_t bank_conflicts = 0;   ///< The extra turns that those take.
};

struct Report {
  std::map<std::string, Counters> kernels;
  std::uint64_t waits = 0;
  /// From the driver: a pool that grows, pinned memory, a registration.
  std::uint64_t allocations = 0;
  std::uint64_t held_bytes = 0;  ///< Of device memory that the driver has not got back.
  std::uint64_t downloaded_bytes = 0;
  /// Those of them that went to pinned memory while a later kernel was queued.
  std::uint64_t overlapped_bytes = 0;
  std::uint64_t pageable_uploads = 0;
  std::uint64_t property_queries = 0;
  std::set<int> opened_devices;
  std::set<std::string> idle_kernels;  ///< The program has them, and has not launched them.

  Counters total() const;
  std::string as_json() const;
};

/// A kernel's name for people: without its arguments and our namespaces.
std::string readable_name(const std::string& mangled);

}  // namespace lsys::vgpu
