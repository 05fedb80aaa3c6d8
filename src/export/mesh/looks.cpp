#include "export/mesh/looks.hpp"

#include <algorithm>

namespace lsys {

Looks::Looks(Scene& scene)
    : frame_(frame_figure(scene.system(), scene.overview(), {})),
      palette_(make_palette(frame_)),
      shader_(scene, frame_),
      pen_(frame_.line_width / frame_.scale),
      library_(scene.grammar().shapes.get()) {
  // A picture's pen is at least a pixel wide, but a model can be seen from close by.
  const Overview& overview = scene.overview();
  if (!scene.system().style.line_width) pen_ = std::min(pen_, overview.step / overview.pen / 2);
}

}  // namespace lsys
