#include "scene/solid/backing.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace lsys {
namespace {

// How many squares away a neighbour may be. The grid goes on that far around the picture.
constexpr std::size_t kAround = 2;

}  // namespace

Backing::Backing(const SceneTables& tables, const kernels::GBuffer& buffer)
    : tables_(tables),
      buffer_(buffer),
      side_(std::max(4.0, std::max(buffer.width, buffer.end_row - buffer.first_row) / 192.0)),
      columns_(static_cast<std::size_t>(buffer.width / side_) + 1 + 2 * kAround),
      rows_(static_cast<std::size_t>((buffer.end_row - buffer.first_row) / side_) + 1 +
            2 * kAround) {}

void Backing::note(const Crowd& crowd, double spacing) {
  constexpr double kLayers = 16;  // So many, strewn at random, leave next to nothing open.
  for (const Seen& seen : crowd) {
    if (!seen.is_node() || seen.is_too_near) continue;
    const double spread = std::max({side_, spacing, seen.radius}) / seen.radius;
    if (seen.instance.weight * tables_.nodes[seen.instance.node].area >= kLayers * spread * spread)
      cover(seen, std::min(spacing, seen.radius / 2) / side_);
  }
}

void Backing::cover(const Seen& seen, double radius) {
  const kernels::Vector3 middle = middle_of(seen, tables_);
  const kernels::Vector3 at = buffer_.lens.project(middle);
  const double x = std::floor(at.x / side_) + kAround;
  const double y = std::floor((at.y - buffer_.first_row) / side_) + kAround;
  const auto square_at = [&](double column, double row) -> Square* {
    const auto columns = static_cast<double>(columns_);
    if (column < 0 || column >= columns || row < 0 || row >= static_cast<double>(rows_))
      return nullptr;
    return &squares_[static_cast<std::size_t>(row * columns + column)];
  };
  squares_.resize(columns_ * rows_);
  // In the plane, the colour that shows is the latest.
  const auto is_better_than = [&](const Square& square) {
    return middle.z < square.z ||
           (tables_.is_flat && seen.instance.lineage.start > square.lineage.start + 1.0F / 256);
  };
  Square* const own = square_at(x, y);
  if (own != nullptr && std::exchange(own->has_member, true) && !is_better_than(*own)) return;
  const kernels::Instance3<double>& node = seen.instance;
  const kernels::Lineage lineage =
      node.lineage.then(tables_.stand_ins[node.node].lineage(node.seed % kernels::StandIn::kLooks));
  const int reach = static_cast<int>(std::min(radius, 16.0));
  for (int down = -reach; down <= reach; ++down) {
    for (int across = -reach; across <= reach; ++across) {
      Square* const square = square_at(x + across, y + down);
      if (square == nullptr || !is_better_than(*square) ||
          across * across + down * down > radius * radius)
        continue;
      square->z = middle.z;
      square->lineage = lineage;
    }
  }
}

const Backing::Square* Backing::surrounding(std::size_t at) const {
  const Square* farthest = &squares_[at];
  for (const std::size_t top : {at - kAround * columns_, at + columns_}) {
    for (const std::size_t first : {top - kAround, top + 1}) {
      bool is_open = true;
      for (std::size_t i = 0; i < kAround * kAround; ++i) {
        const Square& square = squares_[first + i / kAround * columns_ + i % kAround];
        is_open &= square.z == HUGE_VAL;
        if (square.z < farthest->z) farthest = &square;
      }
      if (is_open) return nullptr;
    }
  }
  return farthest;
}

std::vector<kernels::Instance3<double>> Backing::take() {
  std::vector<kernels::Instance3<double>> triangles;
  const kernels::Lens& lens = buffer_.lens;
  for (std::size_t row = 0; row + 2 * kAround < rows_ && !is_empty(); ++row) {
    for (std::size_t column = 0; column + 2 * kAround < columns_; ++column) {
      const std::size_t at = (row + kAround) * columns_ + column + kAround;
      const Square* like = surrounding(at);
      if (like == nullptr || std::exchange(squares_[at].is_taken, true)) continue;
      const double x = side_ * static_cast<double>(column);
      const double y = side_ * static_cast<double>(row) + buffer_.first_row;
      const double depth = lens.project({0, 0, like->z}).z;
      // They overlap by a sample, so that rounding leaves no seam.
      const kernels::Vector3 first = lens.unproject({x - 1, y - 1, depth});
      const kernels::Vector3 last = lens.unproject({x + side_ + 1, y + side_ + 1, depth});
      for (const auto& [from, to] : {std::pair(first, last), {last, first}}) {
        triangles.push_back(
            {.frame = {{to.x - from.x, 0, 0}, {0, to.y - from.y, 0}, {0, 0, 0}, from},
             .lineage = (squares_[at].z < HUGE_VAL ? squares_[at] : *like).lineage,
             .node = kernels::kTriangle,
             .breadth = static_cast<float>(last.x - first.x)});
      }
    }
  }
  return triangles;
}

}  // namespace lsys
