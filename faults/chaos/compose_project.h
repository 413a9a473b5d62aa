// Runs the files that `evenkeel compose` writes on the local Docker engine. The Compose project has
// a random name, so that it cannot collide with a real deployment.

#ifndef EVENKEEL_FAULTS_CHAOS_COMPOSE_PROJECT_H_
#define EVENKEEL_FAULTS_CHAOS_COMPOSE_PROJECT_H_

#include <filesystem>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "faults/chaos/testbed.h"

namespace evenkeel::chaos {

struct Container {
  std::string id;
  // It is 0 unless the container is running.
  int pid = 0;
  std::string address;
  // The path on this machine of the volume that holds its store.
  std::filesystem::path store;
};

class ComposeProject {
 public:
  // Checks that this machine can run the image, and otherwise says what is missing. It creates
  // nothing.
  static absl::StatusOr<ComposeProject> Prepare(const std::string& image);

  const std::string& name() const { return name_; }

  // Creates the network, the volumes and the containers, but starts none. Unlike in a deployment,
  // the network has no route out, Docker restarts nothing, and agents write to their SetpointPipe.
  absl::Status Create(const std::string& compose_file, const std::filesystem::path& folder);
  absl::StatusOr<Container> Inspect(const std::string& service) const;
  // Removes all that Create made, even if that failed halfway.
  absl::Status Remove();

 private:
  explicit ComposeProject(std::vector<std::string> tool);

  std::string ContainerName(const std::string& service) const { return name_ + "-" + service; }
  // Returns the text of a second Compose file, which overrides the first with those differences.
  absl::StatusOr<std::string> OverrideText(const std::string& compose_file) const;
  absl::Status Run(const std::vector<std::string>& arguments) const;

  std::string name_;
  std::vector<std::string> command_;
  bool created_ = false;
};

}  // namespace evenkeel::chaos

#endif  // EVENKEEL_FAULTS_CHAOS_COMPOSE_PROJECT_H_
