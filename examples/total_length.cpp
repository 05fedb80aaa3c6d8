// Loads a system and adds up its segments, without ever holding the figure.
#include <lsys/derive.hpp>

#include <cmath>
#include <iostream>

int main(int argc, char** argv) {
  try {
    const lsys::System system = lsys::load_system(argc > 1 ? argv[1] : "dragon");
    double length = 0;
    lsys::stream_segments<lsys::Segment<double>>(system, [&](auto chunk) {
      for (const auto& line : chunk) length += std::hypot(line.x1 - line.x0, line.y1 - line.y0);
    });
    std::cout << lsys::measure(system).segments << " segments, " << length << " long\n";
  } catch (const lsys::Error& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}
