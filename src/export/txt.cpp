// The word and a newline.
#include "export/format.hpp"

namespace lsys {
namespace {

void check_txt(Job& job, const Output& /*output*/, Demand disk) {
  if (const Range& range = job.options().segments; !range.from.empty() || !range.to.empty())
    throw InputError("--range counts segments here; for a range of the word, use lsys expand");
  disk.bytes_per_text_byte = 1;
  job.for_text().guard().check(disk);
}

void write_txt(Job& job, const Output& /*output*/, OutputFile& file) {
  job.for_text().word().spell({}, text_sink(job, file));
  file.write("\n");
}

}  // namespace

const Format kTxtFormat{"txt", /*is_binary=*/false, Holds::word, check_txt, write_txt};

}  // namespace lsys
