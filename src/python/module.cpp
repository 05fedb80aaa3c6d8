// lsys_engine._core: the public API, a function for a function. See _core.pyi.
#include <nanobind/ndarray.h>
#include <nanobind/stl/array.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/vector.h>

#include <bit>

#include "call.hpp"
#include "lsys/animate.hpp"
#include "lsys/device.hpp"
#include "lsys/population.hpp"

namespace lsys::python {
namespace {

static_assert(sizeof(SegmentDetails) == 24, "_arrays.py has its layout");

using WithoutGil = nb::call_guard<nb::gil_scoped_release>;

std::string text_of(const nb::bytes& bytes) { return {bytes.c_str(), bytes.size()}; }

nb::object view_of(std::span<const std::byte> bytes) {
  auto* const data = reinterpret_cast<char*>(const_cast<std::byte*>(bytes.data()));
  return nb::steal(PyMemoryView_FromMemory(data, std::ssize(bytes), PyBUF_READ));
}

/// Calls a Python sink with a memoryview of each span. The views must not outlive that call.
template <class... Items>
void lend(nb::handle sink, std::span<const Items>... spans) {
  const nb::gil_scoped_acquire held;
  sink(view_of(std::as_bytes(spans))...);
}

/// Asks a Python callback for an array to fill. `room` must keep the array that it returns alive.
template <class Item, class... Sizes>
Item* ask_for_array(nb::handle room, Sizes... sizes) {
  const nb::gil_scoped_acquire held;
  return static_cast<Item*>(nb::cast<nb::ndarray<nb::c_contig>>(room(sizes...), false).data());
}

template <class Work>
void with_line_type(const Call& call, bool is_single, const Work& work) {
  if (dimensions(call.system, call.options) == 3) {
    is_single ? work(Segment3<float>{}) : work(Segment3<double>{});
  } else {
    is_single ? work(Segment<float>{}) : work(Segment<double>{});
  }
}

std::string word(Call& call, const std::string& from, const std::string& to, bool is_interpreted,
                 nb::handle check_room) {
  std::string text;
  const auto take = [&](std::string_view piece) {
    if (text.size() + piece.size() > text.capacity())
      call_back(check_room, text.size() + piece.size());
    text += piece;
  };
  (is_interpreted ? stream_interpreted_word : stream_word)(call.system, take, call.options,
                                                           {from, to});
  return text;
}

void fill_lines(Call& call, bool is_single, nb::handle room) {
  with_line_type(call, is_single, [&]<class Line>(Line /*type*/) {
    fill_segments<Line>(
        call.system, [&](std::uint64_t count) { return ask_for_array<Line>(room, count); },
        call.options);
  });
}

void stream_lines(Call& call, bool is_single, bool with_details, nb::handle sink) {
  with_line_type(call, is_single, [&]<class Line>(Line /*type*/) {
    const auto take = [&](auto... spans) { lend(sink, spans...); };
    with_details ? stream_details<Line>(call.system, take, call.options)
                 : stream_segments<Line>(call.system, take, call.options);
  });
}

struct ShapedArray {
  std::shared_ptr<DeviceArray> memory;
  std::vector<std::size_t> shape;
  nb::dlpack::dtype dtype;
  int device;
  void* stream;

  /// The capsule holds a share of the array, until its consumer calls the deleter.
  nb::ndarray<> as_capsule() const {
    using Share = std::shared_ptr<DeviceArray>;
    const nb::capsule owner(new Share(memory),
                            [](void* share) noexcept { delete static_cast<Share*>(share); });
    return {memory->address(),       shape.size(), shape.data(), owner, nullptr, dtype,
            nb::device::cuda::value, device};
  }
};

/// Returns where each plant ends.
std::vector<std::uint64_t> stream_device_lines(Call& call, bool is_single, int device,
                                               std::size_t rows, nb::handle sink) {
  std::vector<std::uint64_t> ends;
  const auto take_ends = [&](auto more) { ends.insert(ends.end(), more.begin(), more.end()); };
  with_line_type(call, is_single, [&]<class Line>(Line /*type*/) {
    using Real = decltype(Line::x0);
    const auto take = [&](const DeviceSegments<Line>& array) {
      call_back(sink, ShapedArray{array.memory,
                                  {array.count, 2, sizeof(Line) / sizeof(Real) / 2},
                                  nb::dtype<Real>(),
                                  array.device,
                                  array.stream});
    };
    stream_device_segments<Line>(call.system, take, call.options, {device, rows, take_ends});
  });
  return ends;
}

void sow(Call& call, const std::vector<std::uint64_t>& seeds) {
  call.options.population.count = 0;
  call.options.population.seeds = seeds;
}

RowsSink rows_to(nb::handle sink) {
  return [sink](const ArrayMember& member, std::span<const std::byte> bytes) {
    const nb::gil_scoped_acquire held;
    sink(member.name, member.type, member.row_shape, view_of(bytes));
  };
}

void stream_members(Call& call, bool is_single, nb::handle sink) {
  call.output.precision = is_single ? Precision::float32 : Precision::float64;
  stream_arrays(call.system, call.output, rows_to(sink), call.options);
}

/// All but the segments.
void stream_device_members(Call& call, int device, nb::handle on_host, nb::handle on_gpu) {
  const Population& plants = call.options.population;
  const auto keep = [&](const ArrayMember& member, std::shared_ptr<DeviceArray> memory,
                        void* stream) {
    std::vector<std::size_t> shape = member.row_shape;
    shape.insert(shape.begin(), plants.scatter ? 1 : plants.size());
    const auto dtype = member.type == "<f4"   ? nb::dtype<float>()
                       : member.type == "<i4" ? nb::dtype<std::int32_t>()
                                              : nb::dtype<std::uint8_t>();
    call_back(on_gpu, member.name, member.type,
              ShapedArray{std::move(memory), shape, dtype, device, stream});
  };
  call.output.arrays.segments = false;
  stream_device_arrays(call.system, call.output, rows_to(on_host), keep, call.options, device);
}

/// Hands the polygons to a Python sink in batches: the corners, and for each polygon its number of
/// corners and its colour.
void stream_outlines(Call& call, nb::handle sink) {
  std::vector<std::array<double, 3>> corners;
  std::vector<std::uint64_t> counts;
  std::vector<Color> colours;
  const auto flush = [&] {
    if (!corners.empty())
      lend<std::array<double, 3>, std::uint64_t, Color>(sink, corners, counts, colours);
    corners.clear();
    counts.clear();
    colours.clear();
  };
  stream_polygons(
      call.system,
      [&](auto outline, Color colour) {
        if (outline.size() < 3) return;
        corners.insert(corners.end(), outline.begin(), outline.end());
        counts.push_back(outline.size());
        colours.push_back(colour);
        if (corners.size() > 1 << 18) flush();
      },
      call.options);
  flush();
}

void fill_pixels(Call& call, nb::handle room) {
  fill_image(
      call.system, call.output.view,
      [&](ImageSize size) {
        return ask_for_array<std::uint8_t>(room, size.height, size.width, size.channels);
      },
      call.options);
}

void save(Call& call, const nb::bytes& path, const std::string& format) {
  call.output.path = text_of(path);
  call.output.format = format;
  const nb::gil_scoped_release released;
  render(call.system, call.output, call.options);
}

void film(Call& call, const nb::bytes& path, const Named& sweeps, std::uint32_t frames, double fps,
          bool fixes_view, bool skips_existing) {
  call.output.path = text_of(path);
  const nb::gil_scoped_release released;
  animate(call.system, {sweeps, frames, fps, fixes_view, skips_existing}, call.output,
          call.options);
}

void bind_system(nb::module_& module) {
  nb::class_<System>(module, "Definition")
      .def_ro("name", &System::name)
      .def_ro("axiom", &System::axiom)
      .def_ro("angle", &System::angle)
      .def_ro("iterations", &System::iterations)
      .def_ro("fraction", &System::fraction)
      .def_ro("constants", &System::constants)
      .def("dimensions", [](const System& system) { return dimensions(system); })
      .def("text", to_text)
      .def("applied", [](System system, const Named& named) {
        settings_from(named).apply_to(system);
        return system;
      });
  module.def("bundled_systems", bundled_systems);
  module.def("free_memory", free_memory);
  module.def("load", [](const nb::bytes& file, const Named& named, nb::handle warn) {
    const std::string path = text_of(file);
    const nb::gil_scoped_release released;
    return settings_from(named).load(path,
                                     [&](const std::string& message) { call_back(warn, message); });
  });
  module.def("parse", [](const nb::bytes& text, const std::string& origin, const Named& named,
                         nb::handle warn) {
    return settings_from(named).parse(text_of(text), origin,
                                      [&](const std::string& message) { warn(message); });
  });
}

void bind_calls(nb::module_& module) {
  nb::class_<Bounds>(module, "Bounds").def_ro("min", &Bounds::min).def_ro("max", &Bounds::max);
  nb::class_<Info>(module, "Info")
      .def_ro("symbols", &Info::symbols)
      .def_ro("segments", &Info::segments)
      .def_ro("max_depth", &Info::max_depth)
      .def_ro("bounds", &Info::bounds)
      .def_ro("note", &Info::note)
      .def_ro("route", &Info::route);
  nb::class_<Location>(module, "Location")
      .def_ro("segment", &Location::segment)
      .def_ro("start", &Location::start)
      .def_ro("end", &Location::end);
  nb::class_<ShapedArray>(module, "DeviceArray")
      .def_ro("shape", &ShapedArray::shape)
      .def_ro("device", &ShapedArray::device)
      .def_prop_ro("address",
                   [](const ShapedArray& array) {
                     return std::bit_cast<std::uintptr_t>(array.memory->address());
                   })
      .def_prop_ro(
          "stream",
          [](const ShapedArray& array) { return std::bit_cast<std::uintptr_t>(array.stream); })
      .def("order_before",
           [](const ShapedArray& array, std::uintptr_t stream) {
             array.memory->order_before(std::bit_cast<void*>(stream));
           })
      .def(
          "wait", [](const ShapedArray& array) { array.memory->wait(); }, WithoutGil())
      .def("copy",
           [](ShapedArray array, std::uintptr_t stream) {
             array.memory = array.memory->copy(std::bit_cast<void*>(stream));
             return array;
           })
      .def("download",
           [](const ShapedArray& array, const nb::ndarray<nb::c_contig>& host) {
             const nb::gil_scoped_release released;
             array.memory->download(host.data());
           })
      .def("as_capsule", &ShapedArray::as_capsule, nb::rv_policy::reference);
  nb::class_<Call>(module, "Call")
      .def(nb::init<System, const Named&, nb::callable, nb::callable, nb::callable>())
      .def("dimensions", [](Call& call) { return dimensions(call.system, call.options); })
      .def(
          "measure", [](Call& call) { return measure(call.system, call.options); }, WithoutGil())
      .def(
          "locate",
          [](Call& call, const std::string& segment) {
            return locate(call.system, segment, call.options);
          },
          WithoutGil())
      .def("word", word, WithoutGil())
      .def("fill_lines", fill_lines, WithoutGil())
      .def("stream_lines", stream_lines, WithoutGil())
      .def("stream_device_lines", stream_device_lines, WithoutGil())
      .def("sow", sow, WithoutGil())
      .def("stream_arrays", stream_members, WithoutGil())
      .def("stream_device_arrays", stream_device_members, WithoutGil())
      .def("stream_outlines", stream_outlines, WithoutGil())
      .def("fill_pixels", fill_pixels, WithoutGil())
      .def("save", save)
      .def("animate", film);
}

}  // namespace
}  // namespace lsys::python

NB_MODULE(_core, module) {
  namespace nb = nanobind;
  nb::set_leak_warnings(false);  // A daemon thread may still hold a system at exit.
  // nanobind tries the exception that was registered later first, so the more specific one comes
  // last.
  const nb::exception<lsys::Error> failure(module, "Error", PyExc_OSError);
  const nb::exception<lsys::InputError> bad_input(module, "InputError", PyExc_ValueError);
  lsys::python::bind_system(module);
  lsys::python::bind_calls(module);
}
