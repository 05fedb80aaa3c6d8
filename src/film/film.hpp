// Drawing the frames of an animation, into a film or into numbered files.
#pragma once

#include <atomic>
#include <mutex>
#include <set>

#include "film/ffmpeg.hpp"
#include "film/frame_names.hpp"
#include "film/steady_view.hpp"

namespace lsys {

class Film {
 public:
  /// It checks all that it can without drawing a frame.
  Film(System system, Animation animation, Output output, Options options, Tuning tuning = {});

  bool has_numbered_frames() const { return names_.has_value(); }

  /// Numbered frames can be spread over several processes. This one takes each `count`th from
  /// `first`.
  void write(std::size_t first = 0, std::size_t count = 1);

 private:
  class Lane;
  using Work = std::function<void(Lane&, std::size_t frame)>;

  /// Small frames go side by side, each lane taking the next that is left. If `then` is set, it
  /// follows `work` for one frame at a time, in order.
  void run(const std::vector<std::size_t>& frames, std::string_view activity, const Work& work,
           const Work& then = {});
  void write_numbered(const std::vector<std::size_t>& frames);
  void encode(const std::vector<std::size_t>& frames, FilmEncoder& encoder);
  /// Frames tend to give the same warning, but for its numbers.
  void warn_once(const std::string& message);

  Animation animation_;
  Output output_;
  Options options_;
  Tuning tuning_;
  std::optional<FrameNames> names_;
  std::optional<Container> container_;
  Timeline timeline_;
  std::optional<SteadyView> view_;
  bool has_small_frames_ = true;
  std::atomic<bool> has_lost_gpu_ = false;
  std::mutex warning_;
  std::set<std::string> warned_;
};

}  // namespace lsys
