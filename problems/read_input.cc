#include "problems/read_input.h"

#include <functional>
#include <memory>
#include <string_view>
#include <utility>
#include <vector>

#include "formats/agent_sink.h"
#include "formats/document/document.h"
#include "formats/document/message_reader.h"
#include "formats/matpower/matpower.h"
#include "formats/table/generators.h"
#include "formats/text/decode.h"
#include "formats/text/file.h"
#include "problems/allocation/input_builder.h"
#include "problems/disk_files.h"
#include "problems/fit/kind.h"
#include "problems/kinds.h"
#include "problems/settings.h"
#include "solver/base/errors.h"
#include "solver/base/status_macros.h"

namespace evenkeel::problems {
namespace {

// An unknown `problem` is reported here, before its fields would be called unknown.
absl::Status CheckRoot(const formats::Node& root, const std::string& name) {
  if (root.kind != formats::Node::Kind::kMap) {
    return ErrorAt(name, root.line,
                   "expected a scenario, with fields such as total and agents; the name of a table "
                   "must end in .csv, and that of a MATPOWER case in .m; for learning data see "
                   "`evenkeel fit`");
  }
  const formats::Node* problem = root.Find("problem");
  if (problem == nullptr || problem->kind != formats::Node::Kind::kScalar) return absl::OkStatus();
  const absl::Status kind = CheckProblemKind(problem->text);
  return kind.ok() ? kind : ErrorAt(name, problem->line, std::string(kind.message()));
}

absl::StatusOr<Input> ReadScenario(const std::string& text, ReadContext context,
                                   std::vector<std::string> notes) {
  const std::string& name = context.name;
  EK_ASSIGN_OR_RETURN(const formats::Document document, formats::ParseDocument(text, name));
  const formats::Node& root = document.root();
  EK_RETURN_IF_ERROR(CheckRoot(root, name));
  v1::Scenario scenario;
  const bool bare = context.reading == Reading::kDevices && root.Find("name") != nullptr;
  EK_RETURN_IF_ERROR(bare ? formats::FillMessage(root, name, *scenario.add_agents())
                          : formats::FillMessage(root, name, scenario));
  const std::unique_ptr<SourceNode> source = SourceOf(root);
  context.root = source.get();
  const ProblemKind* kind = FindKind(scenario.problem());
  // CheckRoot lets through YAML's spellings of null, which FillMessage may take for a name.
  if (kind == nullptr) return context.Placed(CheckProblemKind(scenario.problem()));
  return kind->read(context, std::move(scenario), std::move(notes));
}

// Passes on the agents of a MATPOWER case or a table, which are always an allocation.
class BuilderSink final : public formats::AgentSink {
 public:
  BuilderSink(const std::string& name, InputBuilder& builder) : name_(name), builder_(builder) {}

  const std::string& name() const override { return name_; }
  std::vector<std::string>& notes() override { return builder_.notes(); }
  absl::Status Begin(v1::Scenario settings) override { return builder_.Begin(std::move(settings)); }
  void Reserve(size_t agents) override { builder_.Reserve(agents); }
  absl::Status Add(const v1::Agent& agent, int line,
                   const std::function<int(std::string_view)>& line_of) override {
    return builder_.Add(agent, line, line_of);
  }
  void SetTopology(v1::Topology topology) override { builder_.SetTopology(std::move(topology)); }

 private:
  const std::string& name_;
  InputBuilder& builder_;
};

}  // namespace

absl::StatusOr<Input> ReadInput(const std::string& path, Reading reading,
                                const v1::Scenario& overrides) {
  const ReadContext context = {path, reading, overrides, DiskFiles()};
  const std::string extension = formats::Extension(path);
  const bool matpower = extension == ".m";
  std::vector<std::string> notes;
  // Of a MATPOWER case only numbers are read, so a note on its code page would be noise.
  EK_ASSIGN_OR_RETURN(const std::string text, formats::ReadText(path, matpower ? nullptr : &notes));
  if (!matpower && extension != ".csv" && extension != ".tsv") {
    return ReadScenario(text, context, std::move(notes));
  }

  EK_RETURN_IF_ERROR(CheckFieldsApply(context, {}));
  InputBuilder builder(context, std::move(notes));
  BuilderSink sink(path, builder);
  if (matpower) {
    const bool along_branches = overrides.topology().shape() == kBranchesShape;
    EK_RETURN_IF_ERROR(formats::ReadMatpower(text, along_branches, sink));
  } else {
    const bool lacks_total = !overrides.has_total() && reading != Reading::kDevices;
    EK_RETURN_IF_ERROR(formats::ReadGenerators(text, lacks_total, sink));
  }
  return builder.Finish();
}

absl::StatusOr<Input> ParseScenario(const std::string& text, const std::string& name,
                                    Reading reading, const v1::Scenario& overrides) {
  std::vector<std::string> notes;
  EK_ASSIGN_OR_RETURN(const std::string decoded, formats::DecodeText(text, name, &notes));
  return ReadScenario(decoded, {name, reading, overrides, DiskFiles()}, std::move(notes));
}

absl::StatusOr<Input> ReadBareFit(const std::string& path, Reading reading,
                                  v1::Scenario overrides) {
  v1::Scenario scenario;
  scenario.set_problem(kFitKind.name);
  overrides.set_data(path);
  return kFitKind.read({path, reading, overrides, DiskFiles()}, std::move(scenario), {});
}

}  // namespace evenkeel::problems
