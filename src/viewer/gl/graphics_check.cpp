#include "viewer/gl/graphics_check.hpp"

#include <fmt/format.h>

#include <vector>

#include "backends/engine.hpp"
#include "backends/workers.hpp"
#include "kernels/base/random.hpp"
#include "viewer/gl/gl_store.hpp"
#include "viewer/window.hpp"

namespace lsys {

GraphicsReport check_graphics() {
  const Window window(64, 64, /*visible=*/false);
  const auto text = [](GLenum name) { return reinterpret_cast<const char*>(glGetString(name)); };
  GraphicsReport report{fmt::format("{}, {}", text(GL_VERSION), text(GL_RENDERER)), "skipped",
                        true};
  if (!cuda_status().usable) return report;

  Workers workers(1);
  const auto engine = make_cuda_engine({64 << 20, workers, {}});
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
    report.healthy &= read == written;
  }
  report.interop = !report.healthy      ? "FAILED: OpenGL read other bytes than CUDA wrote"
                   : link.has_interop() ? "ok: OpenGL reads what CUDA writes"
                                        : "falls back to a staged copy: " + link.failure;
  return report;
}

}  // namespace lsys
