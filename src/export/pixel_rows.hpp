#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>

#include "scene/frame.hpp"
#include "scene/scene.hpp"

namespace lsys {

class SolidPainter;
class StrokeSource;

/// Fills one row, counted within its band, with a byte for each channel. Any thread may call it.
using RowSource = std::function<void(std::size_t row, std::uint8_t* bytes)>;
using RowSink = std::function<void(std::size_t rows, const RowSource& source)>;

/// Runs of rows, in order. No runs at all stand for the whole picture.
using RowRuns = std::span<const kernels::Interval>;

/// Hands over the bands of the shot's picture, from the top.
void paint_rows(const Shot& shot, const RowSink& sink, RowRuns runs = {});
// The same, from a source of the caller's.
void paint_rows(const Shot& shot, StrokeSource& source, const RowSink& sink, RowRuns runs = {});
void paint_rows(const Shot& shot, SolidPainter& painter, const RowSink& sink, RowRuns runs = {});

/// A sink that stores the shot's rows one after another.
RowSink rows_into(std::uint8_t* bytes, const Shot& shot);

}  // namespace lsys
