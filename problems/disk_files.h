// The implementation of files.h that reads this machine's files with the readers of formats/.

#ifndef EVENKEEL_PROBLEMS_DISK_FILES_H_
#define EVENKEEL_PROBLEMS_DISK_FILES_H_

#include <memory>

#include "formats/document/document.h"
#include "problems/files.h"

namespace evenkeel::problems {

// It has no state, so any thread may use it.
const Files& DiskFiles();

// `node` must outlive the result.
std::unique_ptr<SourceNode> SourceOf(const formats::Node& node);

}  // namespace evenkeel::problems

#endif  // EVENKEEL_PROBLEMS_DISK_FILES_H_
