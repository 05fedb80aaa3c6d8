// A population's arrays in NumPy's archive.
#pragma once

#include "export/population/plant_arrays.hpp"

namespace lsys {

/// An .npz whose sizes are known, so that several processes can each write some of its plants.
class SharedNpz {
 public:
  /// `scene` may have any share of the plants.
  SharedNpz(const Scene& scene, const Output& output, ArraySizes whole);

  std::size_t members() const { return starts_.size(); }
  /// Writes the plants of `share`, and returns the checksum of what it has put in each member.
  std::vector<Checksum> write_share(Scene& share, ArraySizes before, const WriteAt& write) const;
  /// Writes all else, given the checksums of one share after another.
  void write_frame(std::span<const Checksum> of_shares, const WriteAt& write) const;

 private:
  const Output& output_;
  ArraySizes whole_;
  std::vector<PlantArray> arrays_;
  std::vector<std::uint64_t> starts_;  // Of the first plant's bytes in each.
};

}  // namespace lsys
