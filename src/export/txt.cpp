// The word and a newline.
#include "export/format.hpp"

namespace lsys {
namespace {

void check_txt(Scene& scene, const Output& /*output*/, Demand disk) {
  if (has_range(scene.options()))
    throw InputError("--range counts segments here; for a range of the word, use lsys expand");
  disk.bytes_per_text_byte = 1;
  scene.guard_text(disk);
}

void write_txt(Scene& scene, const Output& /*output*/, OutputFile& file) {
  scene.spell(text_sink(scene, file));
  file.write("\n");
}

}  // namespace

const Format kTxtFormat{"txt", /*is_binary=*/false, Holds::word, check_txt, write_txt};

}  // namespace lsys
