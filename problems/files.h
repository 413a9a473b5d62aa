// The interfaces through which the kinds of problem get at files.
//
// The state machines link this layer, so nothing in it opens a file or knows a file format. Code
// that needs a file's contents is handed these interfaces by a caller in a higher layer; see
// disk_files.h. No state machine is ever given one.

#ifndef EVENKEEL_PROBLEMS_FILES_H_
#define EVENKEEL_PROBLEMS_FILES_H_

#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "evenkeel/v1/scenario.pb.h"
#include "solver/scenario/fit_data.h"
#include "solver/scenario/horizon.h"

namespace evenkeel::problems {

// A value in a parsed YAML or JSON document. It serves only to give errors their lines.
class SourceNode {
 public:
  virtual ~SourceNode() = default;

  virtual int line() const = 0;
  // The line of the deepest key that exists on a dotted path, or else this node's line.
  virtual int LineOf(std::string_view path) const = 0;
  virtual bool IsEmptyList() const = 0;
  // The value of a map's key. Null if there is none.
  virtual std::unique_ptr<SourceNode> Find(std::string_view key) const = 0;
  // An item of the list under a map's key. Null if there is none.
  virtual std::unique_ptr<SourceNode> Item(std::string_view list, int index) const = 0;
};

// Reads the CSV files that the series of one scenario name.
class SeriesReader {
 public:
  virtual ~SeriesReader() = default;

  // Replaces each file in a series of `message` by its numbers. Paths are relative to `folder`.
  // The error is a FieldError.
  virtual absl::Status Resolve(google::protobuf::Message& message, const std::string& folder) = 0;
};

// The files that a scenario may name. Errors are InvalidArgument, and name the file and the line.
class Files {
 public:
  virtual ~Files() = default;

  virtual std::string FolderOf(const std::string& file) const = 0;
  // A path that is relative to the folder of `file`, as the working folder sees it.
  virtual std::string Beside(const std::string& file, const std::string& path) const = 0;
  virtual std::string Absolute(const std::string& path) const = 0;

  // Reads a list of edges or GraphML, whose nodes are among `names`. It may append to `notes`.
  virtual absl::StatusOr<v1::Topology> ReadEdges(const std::string& path,
                                                 std::span<const std::string> names,
                                                 std::vector<std::string>& notes) const = 0;
  // The reader appends to `notes`, which must outlive it.
  virtual std::unique_ptr<SeriesReader> OpenSeries(const scenario::Horizon& horizon,
                                                   std::vector<std::string>& notes) const = 0;
  // All data of a complete fit: its `data`, or else the agents' own files put together. Where
  // those files hold rows, `row_counts` is given the number of rows in each.
  virtual absl::StatusOr<scenario::FitData> ReadFitData(const v1::Scenario& fit,
                                                        std::vector<int>& row_counts) const = 0;
  // One agent's own file in a fit with these settings. Under `split: rows` it may show only one
  // of the two classes.
  virtual absl::StatusOr<scenario::FitData> ReadOwnData(const v1::Scenario& settings,
                                                        const std::string& path) const = 0;
};

}  // namespace evenkeel::problems

#endif  // EVENKEEL_PROBLEMS_FILES_H_
