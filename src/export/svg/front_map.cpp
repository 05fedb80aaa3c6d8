#include "export/svg/front_map.hpp"

#include "backends/host_memory.hpp"

namespace lsys {

FrontMap::FrontMap(const SeenShapes& shapes, double middle)
    : shapes_(shapes),
      middle_(middle),
      columns_(static_cast<std::size_t>(std::ceil(shapes.view().width() / shapes.pixel()))),
      rows_(static_cast<std::size_t>(std::ceil(shapes.view().height() / shapes.pixel()))) {
  reserve_huge_pages(samples_, columns_ * rows_);
  samples_.resize(columns_ * rows_);
}

void FrontMap::add(Id id) {
  constexpr float kLevel = 0.002F;  // Above the rounding of a depth.
  const auto nearest = static_cast<float>((shapes_.depths_of(id).near - middle_) / shapes_.pixel());
  for_each_sample(id, shapes_.view(), [&](Sample& front, const auto& own_depth) {
    const float to_beat = front.depth + (id > front.id ? -kLevel : kLevel);
    if (nearest <= to_beat) return;
    if (const float depth = own_depth(); depth > to_beat) front = {depth, id};
  });
}

void FrontMap::replace(Id whole, SeenShapes::Pieces pieces) {
  for (Id id = pieces.first; id < pieces.first + pieces.count; ++id) {
    for_each_sample(id, shapes_.view(), [&](Sample& front, const auto& own_depth) {
      if (front.id != whole && (front.id < pieces.first || front.id == kNone)) return;
      const float depth = own_depth();
      if (depth > (front.id == whole ? -HUGE_VALF : front.depth)) front = {depth, id};
    });
  }
}

}  // namespace lsys
