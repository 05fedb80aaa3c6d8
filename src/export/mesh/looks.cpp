#include "export/mesh/looks.hpp"

#include <cmath>

namespace lsys {

Looks::Looks(Job& job)
    : frame_(frame_figure(job.system(), job.figure().outline(), {})),
      palette_(make_palette(frame_)),
      shader_(job, frame_),
      pen_(frame_.line_width / frame_.scale) {
  // A picture's pen is at least a pixel wide, but a model can be seen from close by.
  const Outline& outline = job.figure().outline();
  if (!job.system().style.line_width) pen_ = std::min(pen_, outline.step / outline.pen / 2);
}

Rod Looks::rod(const Segment3<double>& line, const kernels::Attributes& attributes,
               std::uint64_t index) const {
  const double width = attributes.width * (attributes.width < 0 ? -pen_ : frame_.width_unit);
  const double shade = shader_.shade(index, attributes);
  return {{line.x0, line.y0, line.z0},
          {line.x1, line.y1, line.z1},
          width / 2,
          palette_[std::lround(255 * shade)],
          attributes.depth};
}

void Looks::stream_rods(Job& job, const std::function<void(const Rod&)>& sink) const {
  std::uint64_t index = 0;
  job.figure().stream<Segment3<double>>({.with_attributes = true}, [&](const auto& chunk) {
    for (std::size_t i = 0; i < chunk.lines.size(); ++i)
      sink(rod(chunk.lines[i], chunk.attributes[i], index++));
  });
}

}  // namespace lsys
