#include "formats/series/series_files.h"

#include <algorithm>
#include <cmath>
#include <filesystem>

#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "formats/series/column.h"
#include "solver/base/errors.h"
#include "solver/base/status_macros.h"

namespace evenkeel::formats {

absl::Status SeriesFiles::Resolve(google::protobuf::Message& message, const std::string& folder) {
  if (message.GetDescriptor() == v1::Series::GetDescriptor()) {
    return ResolveOne(static_cast<v1::Series&>(message), folder);
  }
  std::vector<const google::protobuf::FieldDescriptor*> fields;
  message.GetReflection()->ListFields(message, &fields);
  for (const auto* field : fields) {
    if (field->message_type() == nullptr || field->is_repeated()) continue;
    const absl::Status status =
        Resolve(*message.GetReflection()->MutableMessage(&message, field), folder);
    if (!status.ok()) return UnderField(field->name(), status);
  }
  return absl::OkStatus();
}

absl::Status SeriesFiles::ResolveOne(v1::Series& series, const std::string& folder) {
  if (series.file().empty()) {
    if (series.column().empty() && !series.has_scale() && !series.values().empty()) {
      if (horizon_.open_ended) SetLaterAside(series);
      return absl::OkStatus();
    }
    return absl::InvalidArgumentError("expected a number, a list, or a map that names a file");
  }
  if (!series.values().empty() || !series.later().empty())
    return absl::InvalidArgumentError("give values or a file, not both");
  const double scale = series.has_scale() ? series.scale() : 1;
  if (!std::isfinite(scale)) return FieldError("scale", "must be finite");
  const std::string path = (std::filesystem::path(folder) / series.file()).string();
  EK_ASSIGN_OR_RETURN(const File* file, Open(path, series.column()));
  EK_ASSIGN_OR_RETURN(const scenario::Horizon horizon, HorizonFor(*file));
  EK_ASSIGN_OR_RETURN(const std::vector<double> values,
                      ReadColumn(*file->sheet, series.column(), file->timeline, horizon));
  series.Clear();
  for (const double value : values) series.add_values(value * scale);
  SetLaterAside(series);
  NoteEarlyEnd(*file, horizon, static_cast<int>(values.size()));
  return absl::OkStatus();
}

void SeriesFiles::SetLaterAside(v1::Series& series) const {
  if (series.values_size() <= horizon_.periods || !series.later().empty()) return;
  series.mutable_later()->Add(series.values().begin() + horizon_.periods, series.values().end());
  series.mutable_values()->Truncate(horizon_.periods);
}

void SeriesFiles::NoteEarlyEnd(const File& file, const scenario::Horizon& horizon, int periods) {
  const std::vector<Stretch>& stretches = file.timeline.stretches;
  const bool more = stretches.empty() ? periods < std::ssize(file.sheet->rows)
                                      : horizon.Begin(periods + 1) <= stretches.back().end;
  if (!more || !horizon.open_ended || horizon.later == 0) return;
  Note(absl::StrCat(file.sheet->path, ": the rows from period ", periods,
                    horizon.start ? " (" + horizon.Text(horizon.Begin(periods)) + ")" : "",
                    " on are not used, since ",
                    periods < horizon.periods + horizon.later ? "that period has no one value."
                                                              : "no more are read."));
}

void SeriesFiles::Note(const std::string& note) {
  if (std::ranges::count(notes_, note) == 0) notes_.push_back(note);
}

absl::StatusOr<const SeriesFiles::File*> SeriesFiles::Open(const std::string& path,
                                                           const std::string& column) {
  constexpr size_t kMostKept = 8;
  int number = 0;
  // ReadSheet treats all columns past the first alike, so they share an entry of the cache.
  number = absl::SimpleAtoi(column, &number) ? std::clamp(number, 0, 2) : 0;
  for (const File& file : files_) {
    if (file.sheet->path == path && file.column_number == number) return &file;
  }
  File file = {.column_number = number};
  std::vector<std::string> notes;
  EK_ASSIGN_OR_RETURN(file.sheet, ReadSheet(path, number, notes));
  EK_ASSIGN_OR_RETURN(file.timeline, MakeTimeline(*file.sheet, horizon_, notes));
  for (const std::string& note : notes) Note(note);
  if (files_.size() == kMostKept) files_.pop_front();
  return &files_.emplace_back(std::move(file));
}

// If the scenario has no start, the file supplies it. The file must then cover just the horizon,
// and begin when the other files do.
absl::StatusOr<scenario::Horizon> SeriesFiles::HorizonFor(const File& file) {
  const std::vector<Stretch>& stretches = file.timeline.stretches;
  if (horizon_.start || stretches.empty()) return horizon_;
  scenario::Horizon horizon = horizon_;
  horizon.start = stretches.front().begin;
  if (file.timeline.dated && !implied_start_) implied_start_ = horizon.start;
  const bool agrees = !file.timeline.dated || horizon.start == implied_start_;
  if (agrees && stretches.back().end <= horizon.Begin(horizon.periods)) return horizon;
  return ErrorAt(file.sheet->path, 0,
                 absl::StrCat(agrees ? "is longer than the horizon"
                                     : "begins at another time than an earlier file",
                              "; give the scenario a start, to say when period 0 begins"));
}

}  // namespace evenkeel::formats
