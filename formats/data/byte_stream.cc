#include "formats/data/byte_stream.h"

#include <zlib.h>

#include <cerrno>
#include <cstring>
#include <filesystem>

#include "absl/strings/str_cat.h"
#include "solver/base/errors.h"
#include "solver/base/status_macros.h"

namespace evenkeel::formats {

void ByteStream::Closer::operator()(gzFile_s* file) const { gzclose_r(file); }

absl::StatusOr<ByteStream> ByteStream::Open(const std::string& path) {
  if (std::error_code ignored; std::filesystem::is_directory(path, ignored)) {
    return ErrorAt(path, 0, "this is a folder, not a file");
  }
  ByteStream stream;
  stream.path_ = path;
  stream.file_.reset(gzopen(path.c_str(), "rbe"));
  if (!stream.file_) {
    return ErrorAt(path, 0, absl::StrCat("cannot read the file: ", std::strerror(errno)));
  }
  return stream;
}

absl::StatusOr<bool> ByteStream::AppendBlock(std::string& bytes) {
  constexpr unsigned kBlock = 1 << 19;
  const size_t before = bytes.size();
  if (before > size_t{1} << 31) {
    return ErrorAt(path_, 0, "a line of LIBSVM text, or a whole CSV file, may have at most 2 GiB");
  }
  bytes.resize(before + kBlock);
  const int count = gzread(file_.get(), &bytes[before], kBlock);
  int error = Z_OK;
  gzerror(file_.get(), &error);
  if (error == Z_ERRNO) {
    return ErrorAt(path_, 0, absl::StrCat("cannot read the file: ", std::strerror(errno)));
  }
  if (error != Z_OK) return ErrorAt(path_, 0, "the gzip data is damaged or cut short");
  bytes.resize(before + count);
  return count > 0;
}

absl::Status ByteStream::Next(std::string& piece) {
  piece = carried_;
  carried_.clear();
  for (;;) {
    const size_t before = piece.size();
    EK_ASSIGN_OR_RETURN(const bool more, AppendBlock(piece));
    if (!more) return absl::OkStatus();
    const size_t last = std::string_view(piece).substr(before).rfind('\n');
    if (last == std::string_view::npos) continue;
    carried_.assign(piece, before + last + 1);
    piece.resize(before + last + 1);
    return absl::OkStatus();
  }
}

absl::Status ByteStream::AppendRest(std::string& bytes) {
  bytes += std::exchange(carried_, {});
  for (;;) {
    EK_ASSIGN_OR_RETURN(const bool more, AppendBlock(bytes));
    if (!more) return absl::OkStatus();
  }
}

}  // namespace evenkeel::formats
