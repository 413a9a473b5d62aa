// Reads a file or a pipe that may be gzipped, in pieces of whole lines.

#ifndef EVENKEEL_FORMATS_DATA_BYTE_STREAM_H_
#define EVENKEEL_FORMATS_DATA_BYTE_STREAM_H_

#include <memory>
#include <string>

#include "absl/status/statusor.h"

struct gzFile_s;  // NOLINT(readability-identifier-naming)

namespace evenkeel::formats {

class ByteStream {
 public:
  static absl::StatusOr<ByteStream> Open(const std::string& path);

  // Replaces `piece` with the next lines, about a megabyte of them. It is empty at the end.
  absl::Status Next(std::string& piece);
  // Appends all that is left.
  absl::Status AppendRest(std::string& bytes);

 private:
  struct Closer {
    void operator()(gzFile_s* file) const;
  };

  // Appends one block, and returns whether there was any more to read.
  absl::StatusOr<bool> AppendBlock(std::string& bytes);

  std::string path_;
  std::unique_ptr<gzFile_s, Closer> file_;
  // The bytes that were read past the last piece's last line.
  std::string carried_;
};

}  // namespace evenkeel::formats

#endif  // EVENKEEL_FORMATS_DATA_BYTE_STREAM_H_
