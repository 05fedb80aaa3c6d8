#include "viewer/web/tab.hpp"

#include <nlohmann/json.hpp>

#include "readers/rule_list.hpp"
#include "viewer/input.hpp"
#include "viewer/readouts.hpp"
#include "viewer/render_command.hpp"
#include "viewer/saving.hpp"
#include "viewer/web/address.hpp"

namespace lsys {
namespace {

using Json = nlohmann::json;
using namespace std::chrono_literals;

constexpr auto kLongestWait = 400ms;
constexpr double kLargestSide = 8192;

double number_in(const Json& action, const char* key, double least, double most) {
  return std::clamp(action.at(key).get<double>(), least, most);
}

Viewport::Pixel pixel_in(const Json& action, const char* key) {
  const auto pixel = action.at(key).get<Viewport::Pixel>();
  return {std::clamp(pixel[0], -1e6, 1e6), std::clamp(pixel[1], -1e6, 1e6)};
}

Json controls_of(OpenSystem& open) {
  const System& system = *open.system();
  Json constants = Json::array();
  for (std::size_t i = 0; i < system.constants.size(); ++i)
    constants.push_back({{"name", system.constants[i].first},
                         {"value", system.constants[i].second},
                         {"range", open.range_of_constant(i)}});
  Json settings{{"seed", std::to_string(open.options().seed)}};
  for (const Setting& setting : all_settings()) {
    if (!setting.flag.group.empty())
      settings[std::string(setting.name())] = setting.write(system).value_or("");
  }
  const OpenSystem::Uses& uses = open.uses();
  return {{"name", system.name},
          {"axiom", system.axiom},
          {"rules", rules_as_text(system)},
          {"constants", constants},
          {"settings", settings},
          {"mostIterations", open.most_iterations_to_slide()},
          {"uses",
           {{"angle", uses.angle},
            {"seed", uses.seed},
            {"variants", uses.variants},
            {"camera", uses.camera}}}};
}

}  // namespace

Tab::Tab(const Served& served)
    : served_(served),
      viewport_(display_, served.origin, served.options, {1024, 640}, /*with_previews=*/true,
                /*watches_file=*/false) {}

void Tab::act(const Json& actions) {
  const std::lock_guard lock(mutex_);
  viewport_.take_update();
  for (const Json& action : actions) {
    ++actions_;
    try {
      apply(action);
    } catch (const InputError& error) {
      (action.at("do") == "words" ? rules_error_ : message_) = error.what();
    }
  }
  step();
  display_.wake();
}

void Tab::apply(const Json& action) {
  const std::string verb = action.at("do");
  if (verb == "point") {
    cursor_ = action.at("at").is_null() ? std::nullopt : std::optional(pixel_in(action, "at"));
    return;
  }
  if (verb == "resize") {
    return viewport_.resize(
        static_cast<std::uint32_t>(number_in(action, "width", 2, kLargestSide)),
        static_cast<std::uint32_t>(number_in(action, "height", 2, kLargestSide)));
  }
  message_.clear();
  if (verb == "move") {
    drag(viewport_, pixel_in(action, "shift"), /*may_orbit=*/false);
    viewport_.move_camera({0, 0}, number_in(action, "factor", 1e-6, 1e6), pixel_in(action, "at"));
  } else if (verb == "grab") {
    viewport_.grab(pixel_in(action, "at"));
  } else if (verb == "orbit") {
    drag(viewport_, pixel_in(action, "shift"), /*may_orbit=*/true);
  } else if (verb == "fly") {
    viewport_.fly(pixel_in(action, "at"), number_in(action, "steps", -10, 10));
  } else if (verb == "box") {
    viewport_.zoom_to_box(pixel_in(action, "from"), pixel_in(action, "to"));
  } else if (verb == "key") {
    press(viewport_, action.at("key").get<std::string>(), pixel_in(action, "at"));
  } else if (verb == "seek") {
    viewport_.seek(action.at("segment"), action.at("closely"));
  } else if (verb == "words") {
    viewport_.open_system().set_words(action.at("axiom"), action.at("rules"));
    rules_error_.clear();
  } else if (verb == "fields") {
    for (const Field& field : action.at("fields").get<std::vector<Field>>()) {
      if (field.first == "system") rules_error_.clear();
      apply_field(field, viewport_);
    }
  } else {
    throw InputError("there is no such action");
  }
}

void Tab::step() {
  viewport_.take_update();
  const View size = viewport_.camera().size();
  viewport_.play({size.width / 2.0, size.height / 2.0});
  viewport_.request_if_changed();
  // An action that asks for no new picture has been seen by the last request as well.
  actions_by_serial_[viewport_.serial()] = actions_;
  if (const Picture* const picture = viewport_.presenter().newest()) {
    actions_by_serial_.erase(actions_by_serial_.begin(),
                             actions_by_serial_.lower_bound(picture->serial));
    images_ += std::exchange(image_, picture->image) != picture->image ? 1 : 0;
  }
  if (!viewport_.is_finished() || viewport_.player().moves()) return;
  viewport_.rest();
  viewport_.probe(viewport_.status().failure ? std::nullopt : cursor_);
}

bool Tab::is_busy() { return !viewport_.is_finished() || viewport_.player().moves(); }

Json Tab::state() {
  const RenderStatus& status = viewport_.status();
  const Player& player = viewport_.player();
  OpenSystem& open = viewport_.open_system();
  Json state{{"actions", actions_},
             {"isBusy", is_busy()},
             {"controls", controls_of(open)},
             {"readouts", readouts_of(viewport_)},
             {"address", address_of(viewport_, served_.origin.system, served_.options)},
             {"command", render_command(open, viewport_.shown(), viewport_.camera().size(),
                                        saved_stem_of(*open.system()) + ".png")},
             {"is3d", viewport_.shows_3d()},
             {"grows", player.grows()},
             {"turns", player.turns()},
             {"dives", player.dive() != Player::Dive::none},
             {"rulesError", rules_error_},
             {"message", message_.empty() ? open.error() : message_},
             {"failure", viewport_.is_finished() ? failure_of(status) : ""},
             {"note", viewport_.is_lost() ? kAdviceWhenLost : status.note},
             {"isLost", viewport_.is_lost()}};
  if (status.progress && !viewport_.is_finished())
    state["progress"] = status.progress->done / status.progress->total;
  return state;
}

std::string Tab::news(std::uint64_t picture_held) {
  const auto deadline = std::chrono::steady_clock::now() + kLongestWait;
  std::unique_lock lock(mutex_);
  const auto awaits_pick = [&] {
    return cursor_ && viewport_.picked() == nullptr && !viewport_.status().failure;
  };
  for (step(); images_ == picture_held && (is_busy() || awaits_pick()); step()) {
    lock.unlock();
    // Motion that has yet to change anything asks for no picture, which could wake this.
    const auto soon = std::chrono::steady_clock::now() + 20ms;
    display_.wait_until(soon);
    lock.lock();
    if (soon > deadline) break;
  }
  Json told = state();
  const Picture* const picture = viewport_.presenter().newest();
  std::optional<Pixels> pixels;
  if (images_ != picture_held && picture != nullptr) {
    const Color paper = picture->frame.background;
    told["picture"] = {
        {"number", images_},
        {"actions", actions_by_serial_[picture->serial]},
        {"isPreview", picture->is_preview},
        {"size", {picture->camera.size().width, picture->camera.size().height}},
        {"shrink", picture->is_preview
                       ? picture->camera.frame(*picture->system, picture->overview).scale /
                             picture->frame.scale
                       : 1},
        {"background", {paper.red, paper.green, paper.blue, paper.alpha}}};
    pixels = picture->pixels();
  }
  lock.unlock();
  return told.dump(-1, ' ', false, Json::error_handler_t::replace) + '\n' +
         (pixels ? png_of(*pixels) : "");
}

std::string Tab::start_download(const std::string& format, const std::string& size) {
  std::unique_lock lock(mutex_);
  if (download_) download_->cancel();
  Output output = served_.exports;
  output.format = saved_format_of("." + format);
  const View flagged{.width = output.view.width,
                     .height = output.view.height,
                     .millimetres = output.view.millimetres};
  output.view = size.empty() && served_.has_size ? viewport_.in_own_shape(flagged)
                                                 : viewport_.read_picture_size(size);
  const auto started = download_ = std::make_shared<Download>(
      viewport_.shown(output.view), viewport_.open_system().options(), output);
  lock.unlock();
  started->await_start();
  return started->name();
}

std::shared_ptr<Download> Tab::take_download() {
  const std::lock_guard lock(mutex_);
  return std::exchange(download_, nullptr);
}

}  // namespace lsys
