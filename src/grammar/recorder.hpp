#pragma once

#include "grammar/grammar.hpp"
#include "kernels/turtle/attributes.hpp"

namespace lsys {

enum class Content {
  lines,
  corners,  ///< Of polygons, in word order: see kernels::Corner.
};

/// Decides what a command of the general turtle leaves in the output.
class Recorder {
 public:
  Recorder(const Grammar& grammar, Content content)
      : content_(content), moves_mark_(!grammar.uses({Action::mark_vertex})) {}

  /// Calls `record(corner)` for each record, which runs from the turtle's position before the
  /// command to that after it.
  template <class Record>
  void operator()(Action action, const Record& record) const {
    using kernels::Corner;
    if (content_ == Content::lines) {
      if (action == Action::draw || action == Action::draw_second) record(Corner::none);
      return;
    }
    if (action == Action::open_polygon) record(Corner::opens);
    if (action == Action::close_polygon) record(Corner::closes);
    // The book's earlier figures have no '.', and outline a polygon with moves instead.
    const bool outlines =
        action == Action::open_polygon || action == Action::draw || action == Action::move;
    if (action == Action::mark_vertex || (moves_mark_ && outlines)) record(Corner::marks);
  }

 private:
  Content content_;
  bool moves_mark_;
};

}  // namespace lsys
