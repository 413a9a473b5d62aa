// Turns each series that names a file into its numbers.

#ifndef EVENKEEL_FORMATS_SERIES_SERIES_FILES_H_
#define EVENKEEL_FORMATS_SERIES_SERIES_FILES_H_

#include <deque>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "evenkeel/v1/scenario.pb.h"
#include "formats/series/sheet.h"
#include "formats/series/timeline.h"
#include "solver/scenario/horizon.h"

namespace evenkeel::formats {

class SeriesFiles {
 public:
  // `notes` must outlive this object.
  SeriesFiles(const scenario::Horizon& horizon, std::vector<std::string>& notes)
      : horizon_(horizon), notes_(notes) {}

  // Resolves every Series in the message, with paths relative to `folder`. The error is a
  // FieldError.
  absl::Status Resolve(google::protobuf::Message& message, const std::string& folder);

 private:
  struct File {
    int column_number;
    std::unique_ptr<const Sheet> sheet;
    Timeline timeline;
  };

  absl::Status ResolveOne(v1::Series& series, const std::string& folder);
  void SetLaterAside(v1::Series& series) const;
  // `periods` is how many values the file gave.
  void NoteEarlyEnd(const File& file, const scenario::Horizon& horizon, int periods);
  void Note(const std::string& note);
  absl::StatusOr<const File*> Open(const std::string& path, const std::string& column);
  absl::StatusOr<scenario::Horizon> HorizonFor(const File& file);

  scenario::Horizon horizon_;
  std::vector<std::string>& notes_;
  // The last few, since many agents tend to read columns of one file.
  std::deque<File> files_;
  // Where the scenario has no start: when the files so far begin.
  std::optional<absl::Time> implied_start_;
};

}  // namespace evenkeel::formats

#endif  // EVENKEEL_FORMATS_SERIES_SERIES_FILES_H_
