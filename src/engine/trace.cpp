#include "engine/trace.hpp"

#include <vector>

#include "engine/walk_word.hpp"
#include "engine/word_stream.hpp"

namespace lsys {
namespace {

using kernels::Plane;

/// Each block's net transform, and its segments in its own frame, in steps.
template <class Real>
struct DrawnBlocks {
  std::vector<kernels::Block<Plane>> blocks{kClose + 1};
  std::vector<Segment<Real>> lines;
  std::vector<std::uint32_t> depths;

  explicit DrawnBlocks(const Figure& figure) {
    const Plane plane = figure.compass.plane();
    const auto visit = [&](Symbol symbol, const Plane::Transform& state, std::uint32_t depth) {
      const Action action = figure.grammar.letters[symbol].action;
      const Plane::Transform net = figure.compass.transform(action);
      if (action == Action::draw) {
        const Plane::Transform end = plane.compose(state, net);
        lines.push_back({static_cast<Real>(state.x), static_cast<Real>(state.y),
                         static_cast<Real>(end.x), static_cast<Real>(end.y)});
        depths.push_back(depth);
      }
      return net;
    };
    for (std::size_t token = blocks.size(); token < figure.derivation.blocks.size(); ++token) {
      const auto first = static_cast<std::uint32_t>(lines.size());
      const Plane::Transform net = walk_word(plane, figure.derivation.blocks[token], visit);
      blocks.push_back({net, {first, static_cast<std::uint32_t>(lines.size()) - first}});
    }
  }
};

template <class Real>
class CountingTarget final : public SegmentTarget<Real> {
 public:
  CountingTarget(SegmentTarget<Real>& target, const std::function<void(std::size_t)>& emitted)
      : target_(target), emitted_(emitted) {}

  kernels::Interval select(std::uint64_t count) override { return target_.select(count); }

  kernels::SegmentArrays<Real> open(std::size_t count) override {
    count_ = count;
    return target_.open(count);
  }

  void close() override {
    target_.close();
    emitted_(count_);
  }

 private:
  SegmentTarget<Real>& target_;
  const std::function<void(std::size_t)>& emitted_;
  std::size_t count_ = 0;
};

}  // namespace

bool has_drawable_blocks(const Derivation& derivation) {
  for (std::size_t token = 0; token < derivation.blocks.size(); ++token) {
    if (!keeps_brackets_apart(token, derivation.blocks[token])) return false;
  }
  return true;
}

template <class Real>
void trace(Engine& engine, const Figure& figure, SegmentTarget<Real>& target,
           const std::function<void(std::size_t)>& emitted) {
  const DrawnBlocks<Real> drawn(figure);
  kernels::Memory& memory = engine.memory();
  const Buffer<kernels::Vector2> directions(memory, figure.compass.directions());
  const Buffer<kernels::Block<Plane>> blocks(memory, drawn.blocks);
  const Buffer<Segment<Real>> lines(memory, drawn.lines);
  const Buffer<std::uint32_t> depths(memory, drawn.depths);
  const TurtleTables<Real> tables{{figure.compass.plane().period, directions.span()},
                                  blocks.span(),
                                  {lines.span(), depths.span(), figure.grammar.system.step}};

  WordStream word(engine, figure.derivation);
  CountingTarget<Real> counting(target, emitted);
  const auto turtle = engine.walker(tables, counting);
  for (auto tokens = word.next(); !tokens.empty(); tokens = word.next()) turtle->walk(tokens);
}

template void trace(Engine&, const Figure&, SegmentTarget<float>&,
                    const std::function<void(std::size_t)>&);
template void trace(Engine&, const Figure&, SegmentTarget<double>&,
                    const std::function<void(std::size_t)>&);

}  // namespace lsys
