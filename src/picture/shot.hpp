// From a view to the figure that is drawn for it: the job's own, or a close-up of it.
#pragma once

#include "job/job.hpp"
#include "picture/frame.hpp"

namespace lsys {

/// The frame of a picture. What the view leaves open comes from the viewpoint of the system's
/// style.
Frame frame_picture(Job& job, const View& view);

/// Whether the figure is so many pixels large that it has to be walked exactly.
bool is_beyond_doubles(Job& job, const Frame& frame);

/// What to draw, and the frame for it, which is in its own world.
struct Shot {
  Job& job;
  Frame frame;
  std::shared_ptr<Job> close_up{};  ///< Null unless that is `job`.
};

enum class Medium {
  pixels,
  vectors,  ///< It takes time for every segment, so a shot leaves out what it can.
};

/// Chooses what to draw for a frame, and applies the job's range of segments. Throws an InputError
/// for a frame that is deeper than the figure can be drawn, or in which too much overlaps for a
/// vector format.
Shot compose_shot(Job& job, const Frame& frame, Medium medium);

}  // namespace lsys
