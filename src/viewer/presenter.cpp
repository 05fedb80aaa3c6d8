#include "viewer/presenter.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "export/png_encoder.hpp"
#include "grammar/source_map.hpp"

namespace lsys {
namespace {

// Magnified further than this, an older full picture is blurrier than a fresh preview.
constexpr double kSharperThanPreview = 3;

}  // namespace

void Presenter::receive(std::unique_ptr<Picture> picture) {
  if (picture) (picture->is_preview ? preview_ : full_) = std::move(picture);
}

const Picture* Presenter::newest() const {
  return preview_ && (!full_ || preview_->serial > full_->serial) ? preview_.get() : full_.get();
}

void Presenter::draw(const Navigator& camera) const {
  const Picture* const latest = newest();
  const Color background = latest != nullptr ? latest->frame.background : Color{255, 255, 255};
  const auto [red, green, blue, alpha] = gl::as_floats(background);
  glClearColor(red, green, blue, 1);
  glClear(GL_COLOR_BUFFER_BIT);
  if (latest == nullptr) return;

  // A picture from another side, or of another figure, has no place in this view, so it stays
  // where it was.
  if (latest->camera.stance() != camera.stance() || !camera.is_tied_to(latest->overview))
    return draw(*latest, latest->frame);
  const Frame now = camera.frame(*latest->system, latest->overview);
  if (now.rotation != latest->frame.rotation) return draw(*latest, latest->frame);
  draw(*latest, now);
  if (latest->is_preview && full_ && full_->system == latest->system &&
      full_->camera.stance() == camera.stance() && full_->frame.rotation == now.rotation &&
      now.scale < kSharperThanPreview * full_->frame.scale) {
    draw(*full_, now);
  }
}

void Presenter::draw(const Picture& picture, const Frame& now) const {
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
  program_.bind("picture", 0, picture.texture);
  const GLint filter = std::abs(ratio - 1) < 1e-9 ? GL_NEAREST : GL_LINEAR;
  glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, filter);
  glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, filter);
  program_.set(
      "corners",
      std::array{clip(right, -1.0 * then.width, now.width), clip(up, then.height, now.height),
                 clip(right, then.width, now.width), clip(up, -1.0 * then.height, now.height)});
  glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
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

void save_png(const Picture& picture, const std::string& path) {
  const Frame& frame = picture.frame;
  const std::size_t channels = frame.channels();
  const std::size_t row_bytes = channels * frame.width;
  const std::vector<std::uint8_t> bytes = read_pixels(picture.texture, frame);
  OutputFile file(path, inputs_of(*picture.system));
  Workers workers(0);
  PngEncoder encoder(file, workers, frame.width, frame.height, channels);
  encoder.add_rows(frame.height, [&](std::size_t row, std::uint8_t* output) {
    std::copy_n(&bytes[row * row_bytes], row_bytes, output);
  });
  encoder.finish();
  file.commit();
}

}  // namespace lsys
