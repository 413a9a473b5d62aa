// Replaces each series that names a CSV file with the numbers from that file.
//
// This is the entry point of formats/series. A file is split into cells (sheet.h), its time stamps
// are read (row_stamps.h) and turned into intervals (timeline.h), and one column is then averaged
// over each period (column.h).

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
  // Remarks for the user are added to `notes`, which must outlive this object.
  SeriesFiles(const scenario::Horizon& horizon, std::vector<std::string>& notes)
      : horizon_(horizon), notes_(notes) {}

  // Resolves every Series in the message and in its singular submessages, with paths relative to
  // `folder`. An error is a FieldError.
  absl::Status Resolve(google::protobuf::Message& message, const std::string& folder);

 private:
  struct File {
    int column_number;
    std::unique_ptr<const Sheet> sheet;
    Timeline timeline;
  };

  absl::Status ResolveOne(v1::Series& series, const std::string& folder);
  // Moves the values beyond the horizon from `values` to `later`.
  void SetLaterAside(v1::Series& series) const;
  // Adds a note if the file has rows that were not used. `periods` is how many values it gave.
  void NoteEarlyEnd(const File& file, const scenario::Horizon& horizon, int periods);
  void Note(const std::string& note);
  absl::StatusOr<const File*> Open(const std::string& path, const std::string& column);
  absl::StatusOr<scenario::Horizon> HorizonFor(const File& file);

  scenario::Horizon horizon_;
  std::vector<std::string>& notes_;
  // A cache of the last few files, since many agents tend to read columns of the same one.
  std::deque<File> files_;
  // If the scenario has no start, the time at which the files so far begin.
  std::optional<absl::Time> implied_start_;
};

}  // namespace evenkeel::formats

#endif  // EVENKEEL_FORMATS_SERIES_SERIES_FILES_H_
