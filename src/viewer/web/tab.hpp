#pragma once

#include <map>
#include <mutex>
#include <nlohmann/json_fwd.hpp>

#include "viewer/viewport.hpp"
#include "viewer/web/download.hpp"
#include "viewer/web/page_display.hpp"

namespace lsys {

/// What every tab starts from.
struct Served {
  OpenSystem::Origin origin;
  Options options;
  bool offers_bundled;
  Output exports;  ///< It has the flags for a download.
  bool has_size;   ///< Whether its size holds for one that names none.
};

/// The viewport behind one page. Any thread may call it.
class Tab {
 public:
  /// `served` must outlive it.
  explicit Tab(const Served& served);

  /// Takes the page's actions in order, as page/*.js sends them. One that fails leaves a message.
  void act(const nlohmann::json& actions);

  /// A line of JSON with the state, and then a PNG, unless the page has the newest picture. It
  /// waits a moment for another than that one.
  std::string news(std::uint64_t picture_held);

  /// Cancels the last, and returns a name for the new one once that has its first bytes.
  std::string start_download(const std::string& format, const std::string& size);
  /// Null unless one has started and not been taken.
  std::shared_ptr<Download> take_download();

 private:
  void apply(const nlohmann::json& action);
  void step();
  bool is_busy();
  nlohmann::json state();

  const Served& served_;
  std::mutex mutex_;
  PageDisplay display_;
  Viewport viewport_;
  std::shared_ptr<Download> download_;

  std::uint64_t actions_ = 0;
  std::map<std::uint64_t, std::uint64_t> actions_by_serial_;  // Those that each request has seen.
  std::shared_ptr<const Image> image_;
  std::uint64_t images_ = 0;
  std::optional<Viewport::Pixel> cursor_;
  std::string message_;
  std::string rules_error_;
};

}  // namespace lsys
