// Which organ each shape of a figure belongs to. It is read from the word, apart from the turtle,
// so organs cannot change a plant.
#pragma once

#include "scene/scene.hpp"

namespace lsys {

/// The organs of a figure's plants, in one table. Each plant's rows start with the rest of it.
class Organs {
 public:
  struct Row {
    std::int32_t kind;    ///< From 1, in System::organs. The rest of a plant has 0.
    std::int32_t parent;  ///< Counted within its plant, or -1.
  };

  /// The whole figure as the rest of one plant.
  Organs() : rows{{0, -1}}, ends{1}, runs_{{0, 0, 0}} {}
  /// Throws an InputError for a fraction in n. The scene must be a whole figure.
  explicit Organs(Scene& scene);
  /// Those that an export should name. Unset if none are declared, or with a warning.
  static std::optional<Organs> to_name(Scene& scene);

  /// The row of a segment, by its number in the figure.
  std::uint32_t of_segment(std::uint64_t index) const { return at(&Run::segments, index); }
  /// The same for a polygon or a surface, by its `record`.
  std::uint32_t of_outline(std::uint64_t record) const { return at(&Run::records, record); }

  /// Such as "leaf_12", for the row 12.
  std::string name_of(std::uint32_t row, const System& system) const;

  std::vector<Row> rows;
  std::vector<std::size_t> ends;  ///< Of each plant's rows.

 private:
  class Reader;
  /// Where the shapes of one organ start, or go on.
  struct Run {
    std::uint64_t segments, records;
    std::uint32_t row;
  };

  std::uint32_t at(std::uint64_t Run::*count, std::uint64_t index) const {
    return std::ranges::upper_bound(runs_, index, {}, count)[-1].row;
  }

  std::vector<Run> runs_;
  std::uint64_t segments_ = 0;
  std::uint64_t records_ = 0;
};

/// By Organs::Row::kind.
std::vector<std::string> organ_kinds(const System& system);

}  // namespace lsys
