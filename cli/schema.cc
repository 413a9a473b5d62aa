// `evenkeel schema`: prints the JSON Schema of a scenario.

#include "formats/document/schema.h"

#include "cli/command.h"
#include "cli/console.h"
#include "embedded/descriptors.h"
#include "google/protobuf/descriptor.pb.h"
#include "solver/base/check.h"
#include "solver/base/status_macros.h"

namespace evenkeel::cli {
namespace {

absl::StatusOr<Exit> RunSchema() {
  google::protobuf::FileDescriptorSet files;
  EK_CHECK(files.ParseFromString(std::string(embedded::kDescriptors)));
  google::protobuf::DescriptorPool pool;
  for (const auto& file : files.file()) EK_CHECK(pool.BuildFile(file) != nullptr);
  EK_RETURN_IF_ERROR(
      Print(formats::JsonSchemaOf(*pool.FindMessageTypeByName("evenkeel.v1.Scenario"))));
  return Exit::kSuccess;
}

}  // namespace

Command SchemaCommand() {
  return {.name = "schema",
          .summary = "Print the JSON Schema of a scenario, for an editor",
          .examples = {"evenkeel schema > scenario.schema.json"},
          .run = RunSchema};
}

}  // namespace evenkeel::cli
