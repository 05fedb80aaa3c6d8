#include "export/svg/page.hpp"

#include <fmt/format.h>

#include "grammar/text.hpp"

namespace lsys {
namespace {

std::string escape_xml(std::string_view text) {
  std::string escaped;
  for (const char byte : printable(text)) {
    if (byte == '&' || byte == '<' || byte == '>') {
      escaped += byte == '&' ? "&amp;" : byte == '<' ? "&lt;" : "&gt;";
    } else {
      escaped += byte;
    }
  }
  return escaped;
}

}  // namespace

std::array<double, 2> page_size(const Frame& frame, const View& view) {
  const auto [wide, high] = view.millimetres.value_or(std::array<double, 2>{});
  return {1.0 * frame.width, high > 0 ? frame.width * high / wide : frame.height};
}

std::string open_svg(const System& system, const Frame& frame, const View& view,
                     const std::string& attributes) {
  const auto side = [&](double pixels) {
    return view.millimetres ? fmt::format("{:.10g}mm", pixels / pixels_per_millimetre(view))
                            : fmt::format("{:.0f}", pixels);
  };
  const auto [width, height] = page_size(frame, view);
  return fmt::format(
      "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
      R"(<svg xmlns="http://www.w3.org/2000/svg" width="{}" height="{}" {}>)"
      "\n<title>{}</title>\n",
      side(width), side(height), attributes, escape_xml(system.name));
}

void ElementWriter::write(std::string_view text) {
  constexpr std::size_t kBetweenGaps = 1 << 21;
  constexpr std::size_t kGap = 8192;  // Twice what libxml2 reads at a time.
  for (std::size_t end = 0;
       (end = text.find('\n', kBetweenGaps - std::min(since_gap_, kBetweenGaps))) !=
       std::string_view::npos;
       since_gap_ = 0) {
    file_.write(text.substr(0, end + 1));
    file_.write(std::string(kGap, ' '));
    text.remove_prefix(end + 1);
  }
  file_.write(text);
  since_gap_ += text.size();
}

}  // namespace lsys
