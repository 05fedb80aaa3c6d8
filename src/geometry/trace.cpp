#include "geometry/trace.hpp"

#include <algorithm>
#include <type_traits>
#include <vector>

#include "geometry/bookmarks.hpp"
#include "geometry/drawn_blocks.hpp"
#include "geometry/host_target.hpp"
#include "geometry/parents.hpp"
#include "geometry/tree/tree_tracer.hpp"
#include "word/word_stream.hpp"

namespace lsys {
namespace {

template <class Line, class Exact>
Line rounded(const Exact& line) {
  using Real = kernels::RealOf<Line>;
  const auto numbers = std::bit_cast<std::array<double, sizeof(Exact) / sizeof(double)>>(line);
  std::array<Real, numbers.size()> result{};
  std::ranges::transform(numbers, result.begin(),
                         [](double number) { return static_cast<Real>(number); });
  return std::bit_cast<Line>(result);
}

struct PastTheEnd : std::exception {};

/// Keeps to the figure's window, and reports what it has emitted. It leaves the target unfinished.
template <class Line>
class CountingTarget final : public SegmentTarget<Line> {
 public:
  CountingTarget(SegmentTarget<Line>& target, const Figure& figure)
      : target_(target),
        figure_(figure),
        window_(figure.content == Content::lines ? figure.window : kAllSegments) {}

  std::uint64_t passed() const { return passed_; }
  /// From now on, it reads the segments' parents from the word.
  void report_parents(Engine& engine) {
    parents_.emplace(engine, figure_.grammar, figure_.derivation);
  }

  kernels::Interval select(std::uint64_t count) override {
    if (passed_ >= window_.end && figure_.bookmarks == nullptr && !figure_.ancestry.ends)
      throw PastTheEnd();
    const std::uint64_t first = std::exchange(passed_, passed_ + count);
    const kernels::Interval selected =
        window_.begin == 0 && window_.end == SIZE_MAX
            ? target_.select(count)
            : kernels::Interval{std::clamp(window_.begin, first, passed_) - first,
                                std::clamp(window_.end, first, passed_) - first};
    next_ = first + selected.begin;
    return selected;
  }

  kernels::SegmentArrays<Line> open(std::size_t count) override {
    count_ = count;
    return target_.open(count);
  }

  bool wants_attributes() const override { return target_.wants_attributes(); }
  std::size_t window(std::size_t usual) const override { return target_.window(usual); }

  void close() override {
    if (parents_) figure_.ancestry.parents(parents_->of({next_, next_ + count_}));
    next_ += count_;
    target_.close();
    figure_.emitted(count_);
  }

 private:
  SegmentTarget<Line>& target_;
  const Figure& figure_;
  kernels::Interval window_;
  std::optional<Parents> parents_;
  std::uint64_t passed_ = 0;
  std::uint64_t next_ = 0;  // To be emitted.
  std::size_t count_ = 0;
};

class Tally final : public SegmentTarget<Segment3<double>> {
 public:
  kernels::Interval select(std::uint64_t more) override {
    count += more;
    if (count >= enough) throw PastTheEnd();
    return {0, 0};
  }
  kernels::SegmentArrays<Segment3<double>> open(std::size_t /*count*/) override { return {}; }
  void close() override {}

  std::uint64_t count = 0;
  std::uint64_t enough = UINT64_MAX;
};

template <class Line>
class ForeshortenedTarget final : public SegmentTarget<Segment3<double>> {
 public:
  ForeshortenedTarget(Engine& engine, const kernels::Camera<double>& camera,
                      SegmentTarget<Line>& target)
      : engine_(engine), camera_(camera), target_(target) {}

  kernels::Interval select(std::uint64_t count) override { return target_.select(count); }
  bool wants_attributes() const override { return target_.wants_attributes(); }
  std::size_t window(std::size_t usual) const override {
    return std::min(usual, target_.window(usual));
  }
  void finish() override { target_.finish(); }

  kernels::SegmentArrays<Segment3<double>> open(std::size_t count) override {
    output_ = target_.open(count);
    return {lines_.resize(count), output_.attributes};
  }

  void close() override {
    engine_.space_turtle().foreshorten(lines_.span(), camera_, output_);
    target_.close();
  }

 private:
  Engine& engine_;
  kernels::Camera<double> camera_;
  SegmentTarget<Line>& target_;
  Buffer<Segment3<double>> lines_{engine_.memory()};
  kernels::SegmentArrays<Line> output_;
};

/// Traces in double, and moves the segments on the host before it rounds them.
template <class Line>
void trace_shifted(Engine& engine, Figure figure, SegmentTarget<Line>& target) {
  using Exact = std::conditional_t<std::is_same_v<Line, Segment<kernels::RealOf<Line>>>,
                                   Segment<double>, Segment3<double>>;
  const kernels::Axes<double> move{.position = std::exchange(figure.shift, {0, 0, 0}) * -1};
  std::vector<Line> moved;
  stream<Exact>(
      engine, figure, {.with_attributes = target.wants_attributes()},
      [&](const SegmentChunk<Exact>& chunk) {
        for (std::size_t done = 0; done < chunk.lines.size(); done += moved.size()) {
          moved.resize(std::min(chunk.lines.size() - done, target.window(chunk.lines.size())));
          for (std::size_t i = 0; i < moved.size(); ++i) {
            Exact line{};
            move.map(in_space(chunk.lines[done + i]), line);
            moved[i] = rounded<Line>(line);
          }
          const kernels::SegmentArrays<Line> arrays = target.open(moved.size());
          engine.memory().upload(arrays.lines.address(), moved.data(), moved.size() * sizeof(Line));
          if (!arrays.attributes.empty())
            engine.memory().upload(arrays.attributes.address(), &chunk.attributes[done],
                                   moved.size() * sizeof(kernels::Attributes));
          target.close();
        }
      });
  target.finish();
}

bool has_single_symbols(const Derivation& derivation) {
  return std::all_of(derivation.blocks.pieces.begin(), derivation.blocks.pieces.end(),
                     [](kernels::Piece piece) { return piece.length == 1; });
}

void walk_all(Engine& engine, const Figure& figure, Walker& turtle) {
  WordStream word(engine, figure.derivation);
  if (figure.bookmarks != nullptr) return figure.bookmarks->walk(word, turtle);
  for (auto chunk = word.next(); !chunk.symbols.empty(); chunk = word.next()) turtle.walk(chunk);
}

template <class Motion, class Line>
void trace_with(Engine& engine, const Figure& figure, const Motion& motion,
                const typename Motion::Transform& origin,
                const DrawnBlocks<Motion, kernels::RealOf<Line>>& drawn,
                SegmentTarget<Line>& target) {
  kernels::Memory& memory = engine.memory();
  const Buffer<kernels::Block<Motion>> blocks(memory, drawn.blocks);
  const Buffer<typename Motion::template Line<kernels::RealOf<Line>>> lines(memory, drawn.lines);
  const Buffer<kernels::Attributes> attributes(memory, drawn.attributes);
  const TurtleTask<Motion, Line> task{
      motion,
      origin,
      blocks.span(),
      {lines.span(), attributes.span(), figure.grammar.system.step},
      &target,
      has_single_symbols(figure.derivation) && !figure.features.has_cuts,
      figure.features.has_branches};
  if constexpr (std::is_same_v<Motion, kernels::Plane>) {
    walk_all(engine, figure, *engine.plane_turtle().walker(task));
  } else {
    walk_all(engine, figure, *engine.space_turtle().walker(task));
  }
}

/// Empty unless each token stands for exactly one symbol.
std::vector<kernels::Space::PreparedCommand> commands_by_token(const Figure& figure) {
  if (!has_single_symbols(figure.derivation)) return {};
  const Rewriting& blocks = figure.derivation.blocks;
  std::vector<kernels::Space::PreparedCommand> commands;
  for (std::size_t token = 0; token < blocks.size(); ++token) {
    commands.push_back(kernels::Space::PreparedCommand::of(
        figure.derivation.command_in(figure.grammar, token, 0)));
  }
  return commands;
}

std::vector<kernels::Plane::Pair> turned_moves(
    const kernels::Plane& plane, std::span<const kernels::Block<kernels::Plane>> blocks) {
  constexpr std::size_t kMostInCache = 2048;
  std::vector<kernels::Plane::Pair> moves;
  if (blocks.size() * plane.period > kMostInCache) return moves;
  for (const auto& block : blocks) {
    for (std::uint64_t heading = 0; heading < plane.period; ++heading)
      moves.push_back(plane.turned(block.net.position, heading));
  }
  return moves;
}

template <class Line>
void trace_word(Engine& engine, const Figure& figure, SegmentTarget<Line>& target) {
  using Real = kernels::RealOf<Line>;
  if constexpr (std::is_same_v<Line, Segment<Real>>) {  // The plane has no z to give.
    if (figure.turtle == TurtleRoute::plane) {
      const Buffer<kernels::Plane::Rotation> rotations(engine.memory(),
                                                       figure.headings.rotations());
      const auto drawn = draw_plane_blocks<Real>(figure);
      const Buffer<kernels::Plane::Pair> moves(engine.memory(),
                                               turned_moves(figure.headings.plane(), drawn.blocks));
      const kernels::Plane plane{figure.headings.plane().period, rotations.span(), moves.span()};
      return trace_with(engine, figure, plane, {}, drawn, target);
    }
  }
  const Buffer<kernels::Space::PreparedCommand> commands(engine.memory(),
                                                         commands_by_token(figure));
  const kernels::Space space{
      commands.span(), figure.features.has_cuts, {}, figure.derivation.stride};
  const kernels::Steered::Transform origin = first_state(figure.grammar.system, figure.camera.axes);
  if (figure.turtle != TurtleRoute::steered)
    return trace_with(engine, figure, space, origin.first, draw_space_blocks<Real>(figure), target);
  trace_with(engine, figure, steered_turtle(space, figure.grammar, figure.camera.axes), origin,
             draw_steered_blocks<Real>(figure), target);
}

void repeat_kept(const Figure& figure, SegmentTarget<Segment3<double>>& target) {
  const auto& [lines, attributes] = *figure.kept;
  const auto is_wanted = [content = figure.content](const kernels::Attributes& one) {
    return content == Content::both ||
           (content == Content::lines) == (one.corner == kernels::Corner::none);
  };
  kernels::Axes<double> axes = figure.camera.axes;
  axes.position = axes.position * figure.grammar.system.step;
  const bool is_turned =
      axes.heading.x != 1 || axes.left.y != 1 || axes.position.dot(axes.position) > 0;
  const auto [begin, end] = target.select(std::ranges::count_if(attributes, is_wanted));
  std::size_t next = 0;
  for (std::size_t skipped = 0; skipped < begin; ++next)
    skipped += is_wanted(attributes[next]) ? 1 : 0;
  for (std::size_t done = begin, count = 0; done < end; done += count) {
    count = std::min(target.window(end - done), end - done);
    const kernels::SegmentArrays<Segment3<double>> arrays = target.open(count);
    for (std::size_t i = 0; i < count; ++next) {
      if (!is_wanted(attributes[next])) continue;
      if (!arrays.attributes.empty()) arrays.attributes.address()[i] = attributes[next];
      Segment3<double>& line = arrays.lines.address()[i++] = lines[next];
      if (is_turned) axes.map(lines[next], line);
    }
    target.close();
  }
}

template <class Line>
void trace_by_route(Engine& engine, const Figure& figure, CountingTarget<Line>& target) {
  if constexpr (std::is_same_v<Line, Segment3<double>>) {
    if (figure.kept != nullptr) return repeat_kept(figure, target);
  }
  if (figure.turtle == TurtleRoute::tree) return TreeTracer<Line>(engine, figure, target).trace();
  if (figure.ancestry.parents) target.report_parents(engine);
  trace_word(engine, figure, target);
  if (figure.ancestry.ends) figure.ancestry.ends(std::array{target.passed()});
}

/// Traces the figure of one plant, as a part of that of all.
template <class Line>
void trace_within(Engine& engine, const Figure& all, std::uint64_t plant, Figure own,
                  CountingTarget<Line>& target) {
  const double step = own.grammar.system.step;
  if (own.features.has_widths && target.wants_attributes() && step != all.grammar.system.step)
    throw InputError("its step differs from the first plant's, and widths count in steps");
  if (own.features.is_3d && !all.features.is_3d)
    throw InputError("it leaves the plane, and the first plant does not");
  own.camera.axes = all.camera.axes;
  own.camera.axes.position = own.camera.axes.position * (all.grammar.system.step / step);
  if (all.plants.place_of) {
    own.camera.axes.position = own.camera.axes.point(all.plants.place_of(plant) * (1 / step));
    if (own.turtle == TurtleRoute::plane) own.turtle = TurtleRoute::space;
  }
  if (all.ancestry.parents) {
    own.ancestry.parents = [&all, first = static_cast<std::int64_t>(target.passed())](auto given) {
      std::vector<std::int64_t> parents(given.begin(), given.end());
      for (std::int64_t& parent : parents) parent += parent < 0 ? 0 : first;
      all.ancestry.parents(parents);
    };
  }
  CountingTarget<Line> own_target(static_cast<SegmentTarget<Line>&>(target), own);
  trace_by_route(engine, own, own_target);
}

template <class Line>
void trace_each_plant(Engine& engine, const Figure& all, CountingTarget<Line>& target) {
  for (std::uint64_t plant = 0; plant < all.plants.count; ++plant) {
    all.plants.with_figure(
        plant, [&](const Figure& own) { trace_within(engine, all, plant, own, target); });
    if (all.ancestry.ends) all.ancestry.ends(std::array{target.passed()});
  }
}

}  // namespace

template <class Line>
void trace(Engine& engine, const Figure& figure, SegmentTarget<Line>& target) {
  if (figure.shift.dot(figure.shift) > 0) return trace_shifted(engine, figure, target);
  if constexpr (std::is_same_v<kernels::RealOf<Line>, double>) {
    if (figure.camera.perspective.per_distance > 0) {
      Figure parallel = figure;
      parallel.camera.perspective = {};
      ForeshortenedTarget<Line> foreshortened(engine, figure.camera, target);
      return trace<Segment3<double>>(engine, parallel, foreshortened);
    }
  }
  CountingTarget<Line> counting(target, figure);
  if (figure.bookmarks != nullptr) figure.bookmarks->rewind();
  try {
    figure.plants.with_figure ? trace_each_plant(engine, figure, counting)
                              : trace_by_route(engine, figure, counting);
  } catch (const PastTheEnd&) {
    return target.finish();
  }
  target.finish();
}

std::uint64_t count_segments(Engine& engine, const Figure& figure, std::uint64_t enough) {
  Figure whole = figure;
  whole.window = kAllSegments;
  whole.shift = {0, 0, 0};
  Tally tally;
  tally.enough = enough;
  trace(engine, whole, tally);
  return tally.count;
}

template void trace(Engine&, const Figure&, SegmentTarget<Segment<float>>&);
template void trace(Engine&, const Figure&, SegmentTarget<Segment<double>>&);
template void trace(Engine&, const Figure&, SegmentTarget<Segment3<float>>&);
template void trace(Engine&, const Figure&, SegmentTarget<Segment3<double>>&);

}  // namespace lsys
