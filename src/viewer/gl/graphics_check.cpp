#include "viewer/gl/graphics_check.hpp"

#include <fmt/format.h>

#include <vector>

#include "diagnostics/check.hpp"
#include "job/shot.hpp"
#include "kernels/base/random.hpp"
#include "viewer/gl/gl_painter.hpp"
#include "viewer/gl/gl_store.hpp"
#include "viewer/viewport.hpp"

namespace lsys {
namespace {

constexpr std::array kFrameChecks{
    Check{"level of detail", "dragon", "iterations=40 line-width=3 at=50% scale=10"},
    Check{"kept lines", "stochastic_plant", "iterations=4"},
    Check{"kept lines", "stochastic_plant", "iterations=8 shade=density"},
    Check{"kept tubes", "honda_tree", "iterations=5"}};

// A window streams only figures of over 10^9 segments, so these take its painter alone.
constexpr std::array kStreamedChecks{
    Check{"streamed lines", "koch_island", "iterations=1 method=scan"},
    Check{"streamed lines", "axiom: f(1e5)F+F", "method=scan"}};

std::vector<std::uint8_t> frame_of(const Check& check, const Options& options, Surface& surface) {
  Viewport viewport(surface, check.system(), options, check.view(), /*with_previews=*/false);
  const Picture& picture = viewport.finish();
  return picture.pixels().bytes;
}

std::vector<std::uint8_t> streamed_frame_of(const Check& check, const Options& options,
                                            Surface& /*surface*/) {
  Job job(check.system(), options, Answer::output, {.device = device_of_context});
  const Frame frame = frame_picture(job, check.view());
  InteropLink link{make_cuda_interop(), {}};
  GlPainter painter(link, /*prefers_passes=*/false);
  return read_pixels(painter.paint(job.engine(), *make_streamed_strokes(job, frame), frame,
                                   [](const auto& /*snapshot*/) {}),
                     frame);
}

}  // namespace

std::string describe_opengl() {
  const auto text = [](GLenum name) { return reinterpret_cast<const char*>(glGetString(name)); };
  return fmt::format("{}, {}", text(GL_VERSION), text(GL_RENDERER));
}

std::string check_frames(Surface& surface) {
  const Backend backend = cuda_status().usable ? Backend::cuda : Backend::cpu;
  const auto run_all = [&](std::span<const Check> checks, const auto& draw) {
    for (const Check& check : checks) {
      if (!check.accepts_picture(draw(check, check.options(backend), surface)))
        throw Error(fmt::format("{}: the picture differs", check.subject));
    }
    return subjects_of(checks);
  };
  const std::string framed = run_all(kFrameChecks, frame_of);
  return fmt::format("{}, {}; from {}", framed, run_all(kStreamedChecks, streamed_frame_of),
                     backend_name(backend));
}

InteropVerdict check_interop() {
  Workers workers(1);
  const auto engine = make_cuda_engine({64 << 20, workers, {.device = device_of_context}});
  InteropLink link{make_cuda_interop(), {}};
  SharedBuffer buffer(link, std::make_unique<GlStore>());
  for (const std::size_t size : {1 << 10, 1 << 20}) {  // The second makes it register anew.
    std::vector<std::byte> written(size);
    for (std::size_t i = 0; i < size; ++i)
      written[i] = static_cast<std::byte>(kernels::mix(i + size));
    buffer.fill(engine->memory(), size, [&](DeviceSpan<std::byte> bytes) {
      engine->memory().upload(bytes.address(), written.data(), size);
    });
    std::vector<std::byte> read(size);
    glBindBuffer(GL_COPY_READ_BUFFER, buffer.name());
    glGetBufferSubData(GL_COPY_READ_BUFFER, 0, static_cast<GLsizeiptr>(size), read.data());
    if (read != written) throw Error("OpenGL read other bytes than CUDA wrote");
  }
  if (link.has_interop()) return {true, "OpenGL reads what CUDA writes"};
  return {false, "falls back to a staged copy: " + link.failure};
}

}  // namespace lsys
