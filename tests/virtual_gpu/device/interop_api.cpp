// The runtime's OpenGL interop. A mapping is one of OpenGL's own, so OpenGL refuses to use the
// buffer meanwhile, and the device's address for it is never valid again.
#include <glad/gl.h>

#include <cuda_gl_interop.h>

#include "virtual_gpu/device/device.hpp"
#include "virtual_gpu/fault.hpp"

struct cudaGraphicsResource {
  GLuint buffer;
  std::size_t bytes;
  std::uint64_t address = 0;  // While it is mapped.
};

namespace lsys::vgpu {
namespace {

/// Binds a buffer for a while, and leaves the context as it was.
class Binding {
 public:
  explicit Binding(GLuint buffer) {
    if (glIsBuffer == nullptr || glIsBuffer(buffer) != GL_TRUE)
      fault("{} is no buffer of the thread's OpenGL context", buffer);
    glGetIntegerv(GL_COPY_READ_BUFFER, &before_);
    glBindBuffer(GL_COPY_READ_BUFFER, buffer);
  }
  Binding(const Binding&) = delete;
  Binding& operator=(const Binding&) = delete;
  ~Binding() { glBindBuffer(GL_COPY_READ_BUFFER, before_); }

  static std::size_t bytes() {
    GLint64 size = 0;
    glGetBufferParameteri64v(GL_COPY_READ_BUFFER, GL_BUFFER_SIZE, &size);
    return size;
  }

 private:
  GLint before_ = 0;
};

cudaError_t interop(const std::function<void(Device&)>& body) {
  return Device::call([&](Device& device) {
    if (device.fails("interop") || Device::current != device.window_device)
      return cudaErrorInvalidGraphicsContext;
    body(device);
    return cudaSuccess;
  });
}

void expect_mapped(const cudaGraphicsResource& resource, bool is_mapped) {
  if ((resource.address != 0) != is_mapped)
    fault("buffer {} is {} mapped", resource.buffer, is_mapped ? "not" : "still");
}

}  // namespace
}  // namespace lsys::vgpu

using namespace lsys::vgpu;

extern "C" {

cudaError_t cudaGLGetDevices(unsigned* count, int* devices, unsigned /*room*/,
                             cudaGLDeviceList /*list*/) {
  return Device::call(
      [&](Device& device) {
        *count = 1;
        *devices = device.window_device;
        return cudaSuccess;
      },
      /*asks=*/true);
}

cudaError_t cudaGraphicsGLRegisterBuffer(cudaGraphicsResource** resource, GLuint buffer,
                                         unsigned flags) {
  return interop([&](Device& device) {
    if (flags != cudaGraphicsRegisterFlagsWriteDiscard) fault("a buffer is registered to be read");
    const Binding binding(buffer);
    ++device.report.allocations;
    *resource = new cudaGraphicsResource{buffer, Binding::bytes()};
  });
}

cudaError_t cudaGraphicsUnregisterResource(cudaGraphicsResource* resource) {
  const std::unique_ptr<cudaGraphicsResource> owned(resource);
  return interop([&](Device& /*device*/) { expect_mapped(*resource, false); });
}

cudaError_t cudaGraphicsMapResources(int count, cudaGraphicsResource** resources,
                                     cudaStream_t stream) {
  return interop([&](Device& device) {
    device.stream(stream);
    for (cudaGraphicsResource* resource : std::span(resources, count)) {
      expect_mapped(*resource, false);
      const Binding binding(resource->buffer);
      void* const storage = glMapBuffer(GL_COPY_READ_BUFFER, GL_READ_WRITE);
      if (storage == nullptr || Binding::bytes() != resource->bytes)
        fault("buffer {} is in use, or has changed since it was registered", resource->buffer);
      resource->address =
          device.memory.allocate(resource->bytes, static_cast<std::byte*>(storage)).address;
    }
  });
}

cudaError_t cudaGraphicsResourceGetMappedPointer(void** address, std::size_t* bytes,
                                                 cudaGraphicsResource* resource) {
  return interop([&](Device& /*device*/) {
    expect_mapped(*resource, true);
    *address = std::bit_cast<void*>(resource->address);
    *bytes = resource->bytes;
  });
}

// OpenGL waits here for the stream, and the host does not, so it counts as no wait.
cudaError_t cudaGraphicsUnmapResources(int count, cudaGraphicsResource** resources,
                                       cudaStream_t stream) {
  // Even where the call then fails: the storage that the stream writes may not be there later.
  Device::call([&](Device& device) {
    device.stream(stream)->finish();
    return cudaSuccess;
  });
  return interop([&](Device& device) {
    for (cudaGraphicsResource* resource : std::span(resources, count)) {
      expect_mapped(*resource, true);
      const Binding binding(resource->buffer);
      glUnmapBuffer(GL_COPY_READ_BUFFER);
      device.memory.release(std::exchange(resource->address, 0));
    }
  });
}

}  // extern "C"
