#pragma once

#include <memory>
#include <variant>

#include "backends/bind/run_pass.hpp"
#include "backends/turtle_passes.hpp"
#include "kernels/rewrite/measure_nesting.hpp"
#include "kernels/turtle/emit.hpp"
#include "kernels/turtle/foreshorten.hpp"
#include "kernels/turtle/local_segments.hpp"
#include "kernels/turtle/match_brackets.hpp"
#include "kernels/turtle/measure_bounds.hpp"
#include "kernels/turtle/turtle_scanner.hpp"
#include "kernels/turtle/two_floats.hpp"

namespace lsys {

template <class Device, class Motion, class Line>
class ScanWalker final : public Walker {
 public:
  ScanWalker(Device& device, const TurtleTask<Motion, Line>& task)
      : device_(device),
        motion_(task.motion),
        scanner_(device, task.blocks, task.origin, task.has_branches),
        emitter_(device, task.geometry),
        target_(*task.target),
        keeps_local_segments_(task.has_single_symbols && !target_.wants_attributes()) {}

  void walk(const kernels::Modules& modules) override {
    if constexpr (kernels::MovesInSpace<Motion>) motion_.parameters = modules.parameters;
    const kernels::TileSizes& sizes = device_.sizes();
    if constexpr (Motion::kComposes && !Device::kIsCpu) {
      const kernels::Strips strips{sizes.strip_tokens};
      const kernels::Tiling by_strip{modules.symbols.size(), strips.size};
      const kernels::StripNotes<Motion> notes{strips, strip_ends_.resize(by_strip.tiles()),
                                              strip_anchors_.resize(by_strip.tiles()),
                                              strip_opens_.resize(by_strip.count)};
      walk(modules, notes, sizes.cta_tile(), strips);
    } else {
      if constexpr (Motion::kComposes) {
        if (keeps_local_segments_) {
          const std::size_t count = modules.symbols.size();
          return walk(modules,
                      kernels::LocalSegments<Motion, Real>{local_segments_.resize(count),
                                                           run_ends_.resize(count)},
                      sizes.walk_tile);
        }
      }
      walk(modules, kernels::Counter<Motion>{}, sizes.walk_tile);
    }
  }

  std::vector<std::byte> save() override { return scanner_.save(); }
  void restore(std::span<const std::byte> saved) override { scanner_.restore(saved); }

 private:
  using Real = kernels::RealOf<Line>;

  /// The turtle's three passes over one chunk.
  template <class Notes, class... OptionalStrips>
  void walk(const kernels::Modules& modules, const Notes& notes, std::size_t tile_size,
            OptionalStrips... strips) {
    const std::size_t word_bytes = bytes_of(modules.symbols, modules.parameters);
    for (const Stage stage : {Stage::match, Stage::scan})
      device_.clock().count_tokens(stage, modules.symbols.size());
    kernels::Matches matches{};
    run_pass(device_, Stage::match, bytes_of(modules.symbols), [&] {
      const kernels::Nesting nesting =
          kernels::measure_nesting(device_, modules.symbols, tile_size, nesting_, strips...);
      matches = kernels::match_brackets(device_, nesting, openers_);
    });
    run_pass(device_, Stage::scan, word_bytes, [&] {
      scanner_.scan(motion_, modules.symbols, matches, notes,
                    [&](const auto& chunk, kernels::Drawn drawn) {
                      run_pass(device_, Stage::emit, word_bytes + drawn.segments * sizeof(Line),
                               [&] { emitter_.emit(chunk, notes, drawn, target_); });
                    });
    });
  }

  Device& device_;
  Motion motion_;
  kernels::NestingStorage nesting_{device_.memory()};
  Buffer<kernels::Opener> openers_{device_.memory(), kernels::Location::sparse};
  kernels::TurtleScanner<Device, Motion> scanner_;
  kernels::Emitter<Device, Motion, Line> emitter_;
  SegmentTarget<Line>& target_;
  bool keeps_local_segments_;
  Buffer<typename Motion::template Line<Real>> local_segments_{device_.memory()};
  Buffer<std::uint32_t> run_ends_{device_.memory()};
  Buffer<typename Motion::Transform> strip_ends_{device_.memory()};
  Buffer<std::int32_t> strip_anchors_{device_.memory()};
  Buffer<typename Motion::Transform> strip_opens_{device_.memory(), kernels::Location::sparse};
};

template <class Device, template <class> class MotionOf, class Line>
class TwoFloatWalker final : public Walker {
 public:
  TwoFloatWalker(Device& device, const TurtleTask<MotionOf<double>, Line>& task)
      : motion_(kernels::in_two_floats(device, task.motion)),
        blocks_(kernels::in_two_floats(device, task.blocks)),
        walker_(device, {motion_.first,
                         kernels::in_two_floats(task.origin),
                         blocks_.span(),
                         {task.geometry.lines, task.geometry.attributes, task.geometry.step},
                         task.target,
                         task.has_single_symbols,
                         task.has_branches}) {}

  void walk(const kernels::Modules& modules) override { walker_.walk(modules); }
  std::vector<std::byte> save() override { return walker_.save(); }
  void restore(std::span<const std::byte> saved) override { walker_.restore(saved); }

 private:
  using Motion = MotionOf<kernels::TwoFloats>;

  decltype(kernels::in_two_floats(std::declval<Device&>(), MotionOf<double>{})) motion_;
  Buffer<kernels::Block<Motion>> blocks_;
  ScanWalker<Device, Motion, Line> walker_;
};

template <class Device, template <class> class MotionOf, class Line>
std::unique_ptr<Walker> start_turtle(Device& device,
                                     const TurtleTask<MotionOf<double>, Line>& task) {
  if constexpr (!Device::kIsCpu && std::is_same_v<kernels::RealOf<Line>, float>) {
    return std::make_unique<TwoFloatWalker<Device, MotionOf, Line>>(device, task);
  } else {
    return std::make_unique<ScanWalker<Device, MotionOf<double>, Line>>(device, task);
  }
}

/// The steered turtle always runs in doubles, since an error in its heading changes what its
/// commands do.
template <class Device, class Line>
std::unique_ptr<Walker> start_turtle(Device& device,
                                     const TurtleTask<kernels::Steered, Line>& task) {
  return std::make_unique<ScanWalker<Device, kernels::Steered, Line>>(device, task);
}

template <class Device>
class BoundPlaneTurtlePasses final : public PlaneTurtlePasses {
 public:
  explicit BoundPlaneTurtlePasses(Device& device) : device_(device) {}

  std::unique_ptr<Walker> walker(const Task& task) override {
    return std::visit([this](const auto& one) { return start_turtle(device_, one); }, task);
  }

  Box enclose(DeviceSpan<const Segment<double>> lines, Buffer<Box>& scratch) override {
    return kernels::enclose(device_, lines, scratch);
  }

  bool are_within(const Coordinates& numbers, double most) override {
    return std::visit([&](auto span) { return kernels::are_within(device_, span, most); }, numbers);
  }

 private:
  Device& device_;
};

template <class Device>
std::unique_ptr<PlaneTurtlePasses> bind_plane_turtle_passes(Device& device) {
  return std::make_unique<BoundPlaneTurtlePasses<Device>>(device);
}

template <class Device>
class BoundSpaceTurtlePasses final : public SpaceTurtlePasses {
 public:
  explicit BoundSpaceTurtlePasses(Device& device) : device_(device) {}

  std::unique_ptr<Walker> walker(const Task& task) override {
    return std::visit([this](const auto& one) { return start_turtle(device_, one); }, task);
  }

  kernels::TurnedExtent enclose(DeviceSpan<const Segment3<double>> lines,
                                DeviceSpan<const kernels::Attributes> attributes, double step,
                                const kernels::Axes<double>& turn,
                                Buffer<kernels::TurnedExtent>& scratch) override {
    return kernels::enclose(device_, {lines, attributes, step, turn}, scratch);
  }

  void foreshorten(DeviceSpan<const Segment3<double>> lines, const kernels::Camera<double>& camera,
                   const SeenSegments& output) override {
    std::visit([&](const auto& arrays) { kernels::foreshorten(device_, lines, camera, arrays); },
               output);
  }

 private:
  Device& device_;
};

template <class Device>
std::unique_ptr<SpaceTurtlePasses> bind_space_turtle_passes(Device& device) {
  return std::make_unique<BoundSpaceTurtlePasses<Device>>(device);
}

}  // namespace lsys
