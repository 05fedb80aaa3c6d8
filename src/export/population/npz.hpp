// A population as NumPy's arrays in one archive. See docs/populations.md.
#pragma once

#include "export/format.hpp"

namespace lsys {

/// An .npz whose sizes are known, so that several processes can each write some of its plants.
class SharedNpz {
 public:
  struct Size {
    std::uint64_t plants = 0;
    std::uint64_t rows = 0;
  };

  /// `scene` may have any share of the plants.
  SharedNpz(const Scene& scene, const Output& output, Size whole);

  std::size_t members() const { return starts_.size(); }
  /// Writes the plants of `share`, and returns the checksum of what it has put in each member.
  std::vector<Checksum> write_share(Scene& share, Size before, const WriteAt& write) const;
  /// Writes all else, given the checksums of one share after another.
  void write_frame(std::span<const Checksum> of_shares, const WriteAt& write) const;

  /// A member of the archive.
  struct Array {
    std::string name;
    std::string type;
    std::size_t row_bytes;
    bool is_by_plant;
    std::string row_shape{};
    std::size_t leading_rows = 0;  ///< Of zeros.

    std::uint64_t rows(Size size) const { return is_by_plant ? size.plants : size.rows; }
  };

 private:
  const Output& output_;
  Size whole_;
  std::vector<Array> arrays_;
  std::vector<std::uint64_t> starts_;  // Of the first plant's bytes in each.
};

}  // namespace lsys
