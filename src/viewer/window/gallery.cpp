#include "viewer/window/gallery.hpp"

#include <imgui.h>

#include "viewer/window/window.hpp"

namespace lsys {

Gallery::Gallery()
    : drawing_(std::async(std::launch::async, [this] {
        for (; drawn_ < names_.size() && !is_cancelled_; ++drawn_, glfwPostEmptyEvent())
          pixels_[drawn_] = draw_thumbnail(names_[drawn_]);
      })) {}

std::optional<std::string> Gallery::offer() {
  while (textures_.size() < drawn_) {
    const Pixels& pixels = pixels_[textures_.size()];
    const gl::Layout layout{GL_RGB8, pixels.size.channels == 3 ? GLenum{GL_RGB} : GLenum{GL_RGBA},
                            GL_UNSIGNED_BYTE};
    textures_.push_back(
        gl::make_texture(layout, kThumbnailSide, kThumbnailSide, pixels.bytes.data()));
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
  }
  constexpr std::size_t kColumns = 2;
  const float side =
      (ImGui::GetContentRegionAvail().x - ImGui::GetStyle().ItemSpacing.x) / kColumns;
  std::optional<std::string> chosen;
  for (std::size_t i = 0; i < names_.size(); ++i) {
    if (i % kColumns != 0) ImGui::SameLine();
    const ImVec2 corner = ImGui::GetCursorScreenPos();
    ImGui::PushID(names_[i].c_str());
    if (ImGui::Selectable("", false, 0, {side, side + ImGui::GetTextLineHeightWithSpacing()}))
      chosen = names_[i];
    ImGui::PopID();
    ImDrawList& list = *ImGui::GetWindowDrawList();
    if (i < textures_.size()) {
      // NOLINTNEXTLINE: Dear ImGui's name for a texture is a pointer or a number, by its version.
      list.AddImage((ImTextureID)std::uintptr_t{textures_[i]}, corner,
                    {corner.x + side, corner.y + side});
    }
    const float size = 0.85F * ImGui::GetFontSize();
    list.AddText(ImGui::GetFont(), size, {corner.x, corner.y + side + 2},
                 ImGui::GetColorU32(ImGuiCol_Text), names_[i].c_str());
  }
  return chosen;
}

}  // namespace lsys
