// From a view to the figure that is drawn for it: the job's own, or a close-up of it.
#pragma once

#include "job/job.hpp"
#include "scene/frame.hpp"

namespace lsys {

/// The frame of a picture. What the view leaves open comes from the viewpoint of the system's
/// style.
Frame frame_picture(Job& job, const View& view);

/// Whether the figure is so many pixels large that it has to be walked exactly.
bool is_beyond_doubles(Job& job, const Frame& frame);

/// Chooses what to draw for a frame, and applies the job's range of segments. Throws an InputError
/// for a frame that is deeper than the figure can be drawn, or in which too much overlaps for a
/// vector format.
Shot compose_shot(Job& job, const Frame& frame, Medium medium);

}  // namespace lsys
