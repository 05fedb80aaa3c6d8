#include "viewer/gl/gl.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <string>

#include "lsys/error.hpp"
#include "readers/embedded_file.hpp"

namespace lsys {

/// The files of shaders/.
std::span<const EmbeddedFile> shader_files();

namespace gl {
namespace {

void attach_shader(GLuint program, GLenum stage, std::string_view name) {
  const auto files = shader_files();
  const auto file = std::find_if(files.begin(), files.end(),
                                 [&](const EmbeddedFile& one) { return one.name == name; });
  if (file == files.end()) throw Error(fmt::format("there is no shader '{}'", name));
  const char* const text = file->text.data();
  const auto length = static_cast<GLint>(file->text.size());
  const GLuint shader = glCreateShader(stage);
  glShaderSource(shader, 1, &text, &length);
  glCompileShader(shader);
  glAttachShader(program, shader);
  glDeleteShader(shader);  // It lives on until the program goes.

  GLint compiled = GL_FALSE;
  glGetShaderiv(shader, GL_COMPILE_STATUS, &compiled);
  if (compiled == GL_TRUE) return;
  std::array<char, 2048> log{};
  glGetShaderInfoLog(shader, log.size(), nullptr, log.data());
  throw Error(fmt::format("OpenGL rejects the shader '{}': {}", name, log.data()));
}

}  // namespace

Texture make_texture(Layout layout, int width, int height, const void* texels) {
  auto texture = generate<Texture>(glGenTextures);
  glBindTexture(GL_TEXTURE_2D, texture);
  glTexImage2D(GL_TEXTURE_2D, 0, layout.internal, width, height, 0, layout.channels, layout.type,
               texels);
  glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
  glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
  glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, GL_CLAMP_TO_EDGE);
  glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_T, GL_CLAMP_TO_EDGE);
  check(fmt::format("make a picture of {}x{} pixels", width, height));
  return texture;
}

Program::Program(std::string_view vertex, std::string_view fragment) : program_(glCreateProgram()) {
  attach_shader(program_, GL_VERTEX_SHADER, vertex);
  attach_shader(program_, GL_FRAGMENT_SHADER, fragment);
  glLinkProgram(program_);
  GLint linked = GL_FALSE;
  glGetProgramiv(program_, GL_LINK_STATUS, &linked);
  if (linked != GL_TRUE) throw Error(fmt::format("OpenGL cannot link the shader '{}'", fragment));
}

void Program::bind(const char* name, int unit, GLuint texture, GLenum target) const {
  glActiveTexture(GL_TEXTURE0 + unit);
  glBindTexture(target, texture);
  set(name, unit);
}

bool is_software() {
  const std::string_view name = reinterpret_cast<const char*>(glGetString(GL_RENDERER));
  return std::ranges::any_of(std::array{"llvmpipe", "softpipe", "SWR", "SwiftShader", "Software"},
                             [&](const char* known) { return name.find(known) != name.npos; });
}

void Pacer::end_batch() {
  const auto before =
      std::exchange(last_, decltype(last_)(glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0)));
  glFlush();
  if (before) glClientWaitSync(before.get(), 0, UINT64_MAX);
}

void check(std::string_view action) {
  const GLenum error = glGetError();
  if (error == GL_NO_ERROR) return;
  throw Error(
      fmt::format("OpenGL failed to {}: {}", action,
                  error == GL_OUT_OF_MEMORY ? "out of memory" : fmt::format("error {:#x}", error)));
}

}  // namespace gl
}  // namespace lsys
