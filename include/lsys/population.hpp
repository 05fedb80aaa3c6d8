// The plants of Options::population, as the arrays of an .npz.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "lsys/device.hpp"
#include "lsys/render.hpp"

namespace lsys {

struct ArrayMember {
  std::string name;
  std::string type;                      ///< As NumPy spells it, such as "<f4".
  std::vector<std::size_t> row_shape{};  ///< All its axes but the first.
};

using RowsSink = std::function<void(const ArrayMember&, std::span<const std::byte>)>;

/// Hands over the rows of each member of Output::arrays in order, from any one thread at a time.
/// Each member comes at least once, even with no plants. An error names the plant's seed.
void stream_arrays(const System& system, const Output& output, const RowsSink& sink,
                   const Options& options);

/// As `stream_arrays`, but the pictures and the points come last, each whole, on that GPU. They do
/// not count against Options::memory. For the segments, see `stream_device_segments`.
void stream_device_arrays(const System& system, const Output& output, const RowsSink& on_host,
                          const std::function<void(const ArrayMember&, std::shared_ptr<DeviceArray>,
                                                   void* stream)>& on_gpu,
                          const Options& options, int device = 0);

}  // namespace lsys
