// Level of detail: a bounded set of strokes for a view, at any depth. See docs/any-depth.md.
#pragma once

#include <memory>

#include "picture/scene.hpp"

namespace lsys {

/// The job must have a graph. Where the limits allow only a coarser picture, it warns.
std::unique_ptr<Scene> make_detail_scene(Job& job, const Frame& frame, SceneLimits limits);

}  // namespace lsys
