#pragma once

#include "grammar/grammar.hpp"
#include "kernels/turtle/attributes.hpp"

namespace lsys {

enum class Content {
  lines,
  corners,  ///< Of polygons, in word order: see kernels::Corner.
  both,     ///< So that each polygon is known by its place among the lines.
};

/// Calls `record(corner)` for each record that a command of the general turtle leaves in the
/// output. A record runs from the turtle's position before the command to that after it.
template <class Record>
void for_each_record(Content content, const Command& command, const Record& record) {
  using kernels::Corner;
  const Action action = command.action;
  if (content != Content::corners && (action == Action::draw || action == Action::draw_second))
    record(Corner::none);
  if (content == Content::lines) return;
  if (action == Action::open_polygon) record(Corner::opens);
  if (action == Action::close_polygon) record(Corner::closes);
  if (action == Action::tag) record(Corner::tags);
  if (command.marks_corner) record(Corner::marks);
}

/// Whether it has a record in any content.
inline bool is_recorded(const Command& command) {
  bool has_record = false;
  for_each_record(Content::both, command, [&](kernels::Corner /*corner*/) { has_record = true; });
  return has_record;
}

}  // namespace lsys
