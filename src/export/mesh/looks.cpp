#include "export/mesh/looks.hpp"

#include <algorithm>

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

}  // namespace lsys
