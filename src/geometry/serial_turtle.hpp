// The exact, slower route for tropism, and for the commands that are not affine in the turtle's
// frame. Each depends on the turtle's whole state, so it cannot be composed ahead in a scan.
#pragma once

#include <algorithm>
#include <vector>

#include "backends/turtle_passes.hpp"
#include "geometry/figure.hpp"

namespace lsys {

class SerialTurtle {
 public:
  /// Throws kernels::OverBudget when the open branches outgrow `memory`.
  SerialTurtle(const Figure& figure, std::size_t memory);

  /// Appends the records of a chunk, in the camera's frame and in world units.
  void walk(std::span<const Token> tokens, std::span<const double> parameters,
            std::vector<Segment3<double>>& lines, std::vector<kernels::Attributes>& attributes);

  std::vector<std::byte> save() const;
  void restore(std::span<const std::byte> bytes);

 private:
  struct State {
    kernels::Space::Transform first;
    kernels::Axes<double> second;  // Fractint's other heading. Its position is not used.
    double scale = 1;              // The length of each axis.
    double angle_scale = 1;
  };

  void obey(kernels::Space::PreparedCommand prepared);
  void rescale(double factor);
  void bend(const kernels::Vector3& toward, double susceptibility);

  const Figure& figure_;
  bool follows_angle_ = figure_.grammar.uses({Action::scale_angle});
  std::vector<kernels::Space::PreparedCommand> commands_;
  std::size_t stride_;
  std::size_t most_saved_;
  State state_;
  std::vector<State> saved_;
};

template <class Line>
class SerialWalker final : public Walker {
 public:
  SerialWalker(Engine& engine, const Figure& figure, SegmentTarget<Line>& target)
      : engine_(engine), turtle_(figure, engine.memory().budget() / 4), target_(target) {}

  void walk(const kernels::Modules& chunk) override {
    const auto tokens = tokens_.read(chunk.symbols);
    const auto parameters = parameters_.read(chunk.parameters);
    // A symbol leaves at most two records.
    const kernels::Tiling pieces{
        tokens.size(), std::clamp<std::size_t>(engine_.sizes().chunk_segments / 2, 1, 1 << 15)};
    for (std::size_t piece = 0; piece < pieces.tiles(); ++piece) {
      const kernels::Interval range = pieces[piece];
      lines_.clear();
      attributes_.clear();
      engine_.clock().during(Stage::scan, [&] {
        turtle_.walk(tokens.subspan(range.begin, range.end - range.begin),
                     parameters.subspan(range.begin * chunk.stride), lines_, attributes_);
      });
      deliver();
    }
  }

  std::vector<std::byte> save() override { return turtle_.save(); }
  void restore(std::span<const std::byte> saved) override { turtle_.restore(saved); }

 private:
  void deliver() {
    using Real = kernels::RealOf<Line>;
    const auto [begin, end] = target_.select(lines_.size());
    if (begin >= end) return;
    converted_.resize(end - begin);
    for (std::size_t i = begin; i < end; ++i) {
      const auto from = kernels::Vector3{lines_[i].x0, lines_[i].y0, lines_[i].z0}.as<Real>();
      const auto to = kernels::Vector3{lines_[i].x1, lines_[i].y1, lines_[i].z1}.as<Real>();
      kernels::Axes<Real>{}.map({from.x, from.y, from.z, to.x, to.y, to.z}, converted_[i - begin]);
    }
    const kernels::SegmentArrays<Line> arrays = target_.open(end - begin);
    engine_.memory().upload(arrays.lines.address(), converted_.data(),
                            converted_.size() * sizeof(Line));
    if (!arrays.attributes.empty()) {
      engine_.memory().upload(arrays.attributes.address(), &attributes_[begin],
                              converted_.size() * sizeof(kernels::Attributes));
    }
    target_.close();
  }

  Engine& engine_;
  SerialTurtle turtle_;
  SegmentTarget<Line>& target_;
  kernels::HostReader<Token> tokens_{engine_.memory()};
  kernels::HostReader<double> parameters_{engine_.memory()};
  std::vector<Segment3<double>> lines_;
  std::vector<kernels::Attributes> attributes_;
  std::vector<Line> converted_;
};

}  // namespace lsys
