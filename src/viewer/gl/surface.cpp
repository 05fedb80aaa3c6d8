#include "viewer/gl/surface.hpp"

#include <algorithm>
#include <cmath>
#include <cstdlib>

#include "grammar/keyword.hpp"
#include "viewer/gl/gl_painter.hpp"
#include "viewer/presenter.hpp"

namespace lsys {
namespace {

// Magnified further than this, an older full picture is blurrier than a fresh preview.
constexpr double kSharperThanPreview = 3;

struct TexturedImage final : Image {
  explicit TexturedImage(gl::Texture given) : texture(std::move(given)) {}
  std::vector<std::uint8_t> pixels(const Frame& frame) const override {
    return read_pixels(texture, frame);
  }

  gl::Texture texture;
};

class GlPresenter final : public Presenter {
 public:
  void draw(const Navigator& camera, int left) const override {
    glViewport(left, 0, static_cast<GLsizei>(camera.size().width),
               static_cast<GLsizei>(camera.size().height));
    const Picture* const latest = newest();
    const Color background = latest != nullptr ? latest->frame.background : Color{255, 255, 255};
    const auto [red, green, blue, alpha] = gl::as_floats(background);
    glClearColor(red, green, blue, 1);
    glClear(GL_COLOR_BUFFER_BIT);
    if (latest == nullptr) return;

    // A picture from another side, or of another figure, has no place in this view, so it stays
    // where it was.
    if (latest->camera.stance() != camera.stance() || !camera.is_tied_to(latest->overview))
      return place(*latest, latest->frame);
    const Frame now = camera.frame(*latest->system, latest->overview);
    if (now.rotation != latest->frame.rotation) return place(*latest, latest->frame);
    place(*latest, now);
    if (latest->is_preview && full() && full()->system == latest->system &&
        full()->camera.stance() == camera.stance() && full()->frame.rotation == now.rotation &&
        now.scale < kSharperThanPreview * full()->frame.scale) {
      place(*full(), now);
    }
  }

  bool is_slow() const override { return gl::is_software(); }

 private:
  void place(const Picture& picture, const Frame& now) const {
    const Frame& then = picture.frame;
    const double ratio = now.scale / then.scale;
    const auto clip = [&](double offset, double extent, double size) {
      return static_cast<float>(std::clamp((2 * offset + extent * ratio) / size, -1e6, 1e6));
    };
    const kernels::Vector2 middle = now.pixel_of(then.exact_center);
    const double right = middle.x - now.width / 2.0;
    const double up = now.height / 2.0 - middle.y;
    if (!std::isfinite(right + up + ratio)) return;
    glBindVertexArray(no_attributes_);
    program_.use();
    program_.bind("picture", 0, texture_of(picture));
    const GLint filter = std::abs(ratio - 1) < 1e-9 ? GL_NEAREST : GL_LINEAR;
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, filter);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, filter);
    program_.set(
        "corners",
        std::array{clip(right, -1.0 * then.width, now.width), clip(up, then.height, now.height),
                   clip(right, then.width, now.width), clip(up, -1.0 * then.height, now.height)});
    glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
  }

  gl::Program program_{"quad_vertex", "present"};
  gl::VertexArray no_attributes_ = gl::generate<gl::VertexArray>(glGenVertexArrays);
};

/// Whether OpenGL should draw crowded scenes. On a software renderer, the passes are several times
/// quicker.
bool suits_opengl() {
  const char* const chosen = std::getenv("LSYS_DRAW_WITH");
  if (chosen == nullptr || *chosen == '\0') return !gl::is_software();
  return parse_keyword<bool>(chosen, {{"opengl", true}, {"passes", false}});
}

class GlEasel final : public Easel {
 public:
  explicit GlEasel(const WarningSink& warn) : link_{make_cuda_interop(), warn} {}

  Painted paint(const Shot& shot, StrokeSource& source,
                const std::function<void(const Snapshot&)>& pause) override {
    warn_of_gaps(shot);
    return image_of(painter_.paint(shot.scene.engine(), source, shot.frame, [&](const auto& take) {
      pause(take ? Snapshot([&] { return image_of(take()); }) : nullptr);
    }));
  }

  Painted paint(const Shot& shot, SolidPainter& painter) override {
    warn_of_gaps(shot);
    return image_of(painter_.paint_solid(shot.scene.engine().memory(), painter, shot.frame));
  }

  int device() const override { return device_of_context(); }
  std::string route(const kernels::Memory& memory) const override {
    return std::string(link_.route(memory));
  }

 private:
  static Painted image_of(gl::Texture texture) {
    return std::make_shared<TexturedImage>(std::move(texture));
  }

  /// It never reads a picture back, so it cannot tell whether one has any.
  static void warn_of_gaps(const Shot& shot) {
    if (!shot.warning_of_gaps.empty()) shot.scene.warn(shot.warning_of_gaps);
  }

  InteropLink link_;
  GlPainter painter_{link_, !suits_opengl()};
};

}  // namespace

std::unique_ptr<Presenter> Surface::make_presenter() { return std::make_unique<GlPresenter>(); }

void Surface::lend_to_thread(const std::function<void()>& work) {
  take_second_context();
  work();
  release_second_context();
}

std::unique_ptr<Easel> Surface::make_easel(const WarningSink& warn) {
  return std::make_unique<GlEasel>(warn);
}

const gl::Texture& texture_of(const Picture& picture) {
  return static_cast<const TexturedImage&>(*picture.image).texture;
}

std::vector<std::uint8_t> read_pixels(const gl::Texture& picture, const Frame& frame) {
  std::vector<std::uint8_t> bytes(std::size_t{frame.width} * frame.height * frame.channels());
  glBindTexture(GL_TEXTURE_2D, picture);
  glPixelStorei(GL_PACK_ALIGNMENT, 1);
  glGetTexImage(GL_TEXTURE_2D, 0, frame.channels() == 3 ? GL_RGB : GL_RGBA, GL_UNSIGNED_BYTE,
                bytes.data());
  gl::check("read the picture");
  return bytes;
}

}  // namespace lsys
