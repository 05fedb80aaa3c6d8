// Owners of OpenGL objects. A context that shares them must be current whenever one is used.
#pragma once

#include <glad/gl.h>

#include <array>
#include <memory>
#include <string_view>
#include <utility>

#include "lsys/system.hpp"

namespace lsys::gl {

template <void (*kDelete)(GLuint)>
class Handle {
 public:
  Handle() = default;
  explicit Handle(GLuint name) : name_(name) {}
  Handle(Handle&& other) noexcept : name_(std::exchange(other.name_, 0)) {}
  Handle& operator=(Handle&& other) noexcept {
    std::swap(name_, other.name_);
    return *this;
  }
  ~Handle() {
    if (name_ != 0) kDelete(name_);
  }

  operator GLuint() const { return name_; }

 private:
  GLuint name_ = 0;
};

inline void delete_buffer(GLuint name) { glDeleteBuffers(1, &name); }
inline void delete_texture(GLuint name) { glDeleteTextures(1, &name); }
inline void delete_framebuffer(GLuint name) { glDeleteFramebuffers(1, &name); }
inline void delete_vertex_array(GLuint name) { glDeleteVertexArrays(1, &name); }
inline void delete_program(GLuint name) { glDeleteProgram(name); }

using Buffer = Handle<delete_buffer>;
using Texture = Handle<delete_texture>;
using Framebuffer = Handle<delete_framebuffer>;
using VertexArray = Handle<delete_vertex_array>;

/// As in generate<Buffer>(glGenBuffers).
template <class Object>
Object generate(void (*make)(GLsizei, GLuint*)) {
  GLuint name = 0;
  make(1, &name);
  return Object(name);
}

inline std::array<float, 4> as_floats(Color color) {
  const auto share = [](std::uint8_t byte) { return static_cast<float>(byte) / 255; };
  return {share(color.red), share(color.green), share(color.blue), share(color.alpha)};
}

struct Layout {
  GLint internal;
  GLenum channels;
  GLenum type;
};

inline constexpr Layout kRgba8{GL_RGBA8, GL_RGBA, GL_UNSIGNED_BYTE};

/// Leaves it bound. It has no mipmaps, and is not filtered.
Texture make_texture(Layout layout, int width, int height, const void* texels = nullptr);

class Program {
 public:
  /// Takes names of files in shaders/.
  Program(std::string_view vertex, std::string_view fragment);

  void use() const { glUseProgram(program_); }

  // These set uniforms of the program in use.
  void set(const char* name, int value) const { glUniform1i(find(name), value); }
  void set(const char* name, float value) const { glUniform1f(find(name), value); }
  void set(const char* name, std::array<float, 2> value) const {
    glUniform2fv(find(name), 1, value.data());
  }
  void set(const char* name, std::array<float, 4> value) const {
    glUniform4fv(find(name), 1, value.data());
  }
  void bind(const char* name, int unit, GLuint texture, GLenum target = GL_TEXTURE_2D) const;

 private:
  GLint find(const char* name) const { return glGetUniformLocation(program_, name); }

  Handle<delete_program> program_;
};

/// Lets the host run one batch of commands ahead of OpenGL. A card then never idles, and little is
/// left to wait for when the work is cancelled.
class Pacer {
 public:
  /// Waits for the batch before this one.
  void end_batch();

 private:
  struct DeleteFence {
    void operator()(GLsync fence) const { glDeleteSync(fence); }
  };
  std::unique_ptr<std::remove_pointer_t<GLsync>, DeleteFence> last_;
};

/// Whether the processor does the drawing, as llvmpipe does.
bool is_software();

/// Throws an Error if OpenGL has recorded one.
void check(std::string_view action);

inline const void* as_offset(std::size_t bytes) {
  // NOLINTNEXTLINE(performance-no-int-to-ptr): OpenGL takes an offset as a pointer.
  return reinterpret_cast<const void*>(bytes);
}

}  // namespace lsys::gl
