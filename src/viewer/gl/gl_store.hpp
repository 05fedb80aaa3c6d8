#pragma once

#include "viewer/gl/gl.hpp"
#include "viewer/gl/shared_buffer.hpp"

namespace lsys {

class GlStore final : public BufferStore {
 public:
  unsigned name() const override { return buffer_; }

  void allocate(std::size_t bytes) override {
    buffer_ = gl::generate<gl::Buffer>(glGenBuffers);
    glBindBuffer(GL_COPY_WRITE_BUFFER, buffer_);
    glBufferData(GL_COPY_WRITE_BUFFER, static_cast<GLsizeiptr>(bytes), nullptr, GL_STREAM_DRAW);
    gl::check("allocate a buffer");
  }

  std::byte* map(std::size_t bytes) override {
    glBindBuffer(GL_COPY_WRITE_BUFFER, buffer_);
    void* const address = glMapBufferRange(GL_COPY_WRITE_BUFFER, 0, static_cast<GLsizeiptr>(bytes),
                                           GL_MAP_WRITE_BIT | GL_MAP_INVALIDATE_BUFFER_BIT);
    if (address == nullptr) throw Error("OpenGL failed to map a buffer");
    return static_cast<std::byte*>(address);
  }

  void unmap() override {
    if (glUnmapBuffer(GL_COPY_WRITE_BUFFER) != GL_TRUE) throw Error("OpenGL lost a mapped buffer");
  }

 private:
  gl::Buffer buffer_;
};

}  // namespace lsys
