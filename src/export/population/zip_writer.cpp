#include "export/population/zip_writer.hpp"

#include <bit>
#include <system_error>

#include "lsys/error.hpp"

namespace lsys {
namespace {

constexpr std::size_t kSpoolBytes = 1 << 20;
constexpr std::uint16_t kZip64Version = 45;
constexpr std::uint32_t kSeeZip64 = 0xFFFF'FFFF;

template <class... Numbers>
std::string little_endian(Numbers... numbers) {
  static_assert(std::endian::native == std::endian::little);
  return (std::string() + ... +
          std::string(reinterpret_cast<const char*>(&numbers), sizeof numbers));
}

[[noreturn]] void fail_to_spool() {
  throw Error("cannot keep an array in a temporary file: " +
              std::generic_category().message(errno));
}

}  // namespace

void Spool::add(std::string_view bytes) {
  checksum_.add(bytes);
  if ((latest_ += bytes).size() < kSpoolBytes) return;
  if (!earlier_) earlier_.reset(std::tmpfile());
  if (!earlier_ || std::fwrite(latest_.data(), latest_.size(), 1, earlier_.get()) != 1)
    fail_to_spool();
  latest_.clear();
}

void Spool::pour(const ByteSink& sink) {
  if (earlier_) {
    if (std::fseek(earlier_.get(), 0, SEEK_SET) != 0) fail_to_spool();
    std::string piece(kSpoolBytes, ' ');
    while (const std::size_t size = std::fread(piece.data(), 1, piece.size(), earlier_.get()))
      sink({piece.data(), size});
    if (std::ferror(earlier_.get()) != 0) fail_to_spool();
  }
  sink(latest_);
}

std::string ZipDirectory::add(std::string_view name, std::string_view head, const Checksum& body) {
  using U16 = std::uint16_t;
  constexpr U16 kUtf8Name = 1 << 11;
  constexpr U16 kFirstDay = 0x21;  // 1 January 1980, so that no run differs from another.
  Checksum whole;
  whole.add(head);
  whole.append(body);
  const auto [size, crc] = whole;
  const std::string common = little_endian(kZip64Version, kUtf8Name, U16{0}, U16{0}, kFirstDay, crc,
                                           kSeeZip64, kSeeZip64, static_cast<U16>(name.size()));
  entries_ += "PK\1\2" + little_endian(kZip64Version) + common +
              little_endian(U16{28}, U16{0}, U16{0}, U16{0}, 0U, kSeeZip64) + std::string(name) +
              little_endian(U16{1}, U16{24}, size, size, offset_);
  ++members_;
  std::string start = "PK\3\4" + common + little_endian(U16{20}) + std::string(name) +
                      little_endian(U16{1}, U16{16}, size, size);
  offset_ += start.size() + size;
  return start += head;
}

std::string ZipDirectory::ending() const {
  const std::uint64_t size = entries_.size();
  const auto members = static_cast<std::uint16_t>(members_);
  return entries_ + "PK\6\6" +
         little_endian(std::uint64_t{44}, kZip64Version, kZip64Version, 0U, 0U, members_, members_,
                       size, offset_) +
         "PK\6\7" + little_endian(0U, offset_ + size, 1U) + "PK\5\6" +
         little_endian(0U, members, members, kSeeZip64, kSeeZip64, std::uint16_t{0});
}

}  // namespace lsys
