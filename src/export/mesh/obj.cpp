// Wavefront OBJ: two vertices and a line for each segment, and faces for the polygons.
#include <fmt/format.h>

#include <charconv>

#include "export/decimal.hpp"
#include "export/file_name.hpp"
#include "export/format.hpp"
#include "export/in_space.hpp"
#include "export/mesh/skeleton.hpp"
#include "word/text_pieces.hpp"

namespace lsys {
namespace {

constexpr std::size_t kLongestIndex = 21;
constexpr std::size_t kLongestRecord = 9 * (DecimalWriter::kLongest + 1) + 3 * kLongestIndex + 12;

[[gnu::always_inline]] inline char* write_vertex(char* output, const DecimalWriter& decimal,
                                                 const kernels::Vector3& point) {
  *output++ = 'v';
  for (const double coordinate : {point.x, point.y, point.z}) {
    *output++ = ' ';
    output = decimal.write(output, coordinate);
  }
  *output++ = '\n';
  return output;
}

/// An element of `count` vertices that follow number `before`.
char* write_element(char* output, char kind, std::uint64_t before, std::size_t count) {
  *output++ = kind;
  for (std::size_t i = 1; i <= count; ++i) {
    *output++ = ' ';
    output = std::to_chars(output, output + kLongestIndex, before + i).ptr;
  }
  *output++ = '\n';
  return output;
}

/// A vertex's width is its first texture coordinate.
void write_joined_obj(Scene& scene, const DecimalWriter& decimal, OutputFile& file) {
  const DecimalWriter level(1e-4);
  std::string text;
  const auto line = [&](std::uint64_t from, std::uint64_t to) {
    text += fmt::format("l {0}/{0} {1}/{1}\n", from + 1, to + 1);
  };
  const auto triangle = [&](std::uint64_t a, std::uint64_t b, std::uint64_t c) {
    text += fmt::format("f {} {} {}\n", a + 1, b + 1, c + 1);
  };
  const auto vertex = [&](const SkeletonVertex& one) {
    std::array<char, kLongestRecord> record{};
    text.append(record.data(), write_vertex(record.data(), decimal, one.position) - 1);
    for (const std::uint8_t channel : {one.colour.red, one.colour.green, one.colour.blue})
      text.append(" ").append(level.text(channel / 255.0));
    text.append("\nvt ").append(decimal.text(one.width)).append(" 0\n");
    if (text.size() > 1 << 18) file.write(std::exchange(text, {}));
  };
  walk_skeleton(scene, vertex, line, triangle);
  file.write(text);
}

void check_obj(Scene& scene, const Output& output, Demand disk) {
  if (output.joined) refuse_density(scene);
  disk.bytes_per_segment = disk.bytes_per_polygon = 60;
  scene.guard().check_drawing(disk);
}

void write_obj(Scene& scene, const Output& output, OutputFile& file) {
  const DecimalWriter decimal(scene.typical_step() *
                              (output.precision == Precision::float32 ? 1e-5 : 1e-8));
  // The name is made safe: a backslash at its end would join the next line to it, and some readers
  // split it at spaces.
  file.write(fmt::format("# lsys\no {}\n", safe_file_name(scene.system().name)));
  if (output.joined) return write_joined_obj(scene, decimal, file);
  TextPieces pieces(scene.workers(), kLongestRecord,
                    [&](std::string_view text) { file.write(text); });
  std::uint64_t vertices = 0;
  stream_in_space<double>(scene, kAllSegments, [&](const auto& chunk) {
    pieces.add(chunk.lines.size(), [&](kernels::Interval range, char* text) {
      for (std::size_t i = range.begin; i < range.end; ++i) {
        const Segment3<double> line = in_space(chunk.lines[i]);
        text = write_vertex(text, decimal, {line.x0, line.y0, line.z0});
        text = write_vertex(text, decimal, {line.x1, line.y1, line.z1});
        text = write_element(text, 'l', vertices + 2 * i, 2);
      }
      return text;
    });
    vertices += 2 * chunk.lines.size();
  });
  scene.stream_triangles([&](std::span<const kernels::Triangle> triangles) {
    pieces.add(triangles.size(), [&](kernels::Interval range, char* text) {
      for (std::size_t i = range.begin; i < range.end; ++i) {
        for (const auto& corner : {triangles[i].a, triangles[i].b, triangles[i].c})
          text = write_vertex(text, decimal, corner);
        text = write_element(text, 'f', vertices + 3 * i, 3);
      }
      return text;
    });
    vertices += 3 * triangles.size();
  });
}

}  // namespace

const Format kObjFormat{"obj",   /*is_binary=*/false, Holds::geometry, check_obj, write_obj,
                        nullptr, &Output::joined};

}  // namespace lsys
