// A deployment of `compose` on the local Docker engine, under a name of its own.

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
  // 0 unless it runs.
  int pid = 0;
  std::string address;
  // Where this machine has the volume of its store.
  std::filesystem::path store;
};

class ComposeProject {
 public:
  // Says what is missing if this machine cannot run the image. It makes nothing.
  static absl::StatusOr<ComposeProject> Prepare(const std::string& image);

  const std::string& name() const { return name_; }

  // Makes the network, the volumes and the containers, and starts none. Unlike in a deployment,
  // the network leads nowhere, Docker restarts nothing, and agents write to their SetpointPipe.
  absl::Status Create(const std::string& compose_file, const std::filesystem::path& folder);
  absl::StatusOr<Container> Inspect(const std::string& service) const;
  // Removes all that Create made, also if that failed halfway.
  absl::Status Remove();

 private:
  explicit ComposeProject(std::vector<std::string> tool);

  std::string ContainerName(const std::string& service) const { return name_ + "-" + service; }
  absl::StatusOr<std::string> Amendment(const std::string& compose_file) const;
  absl::Status Run(const std::vector<std::string>& arguments) const;

  std::string name_;
  std::vector<std::string> command_;
  bool created_ = false;
};

}  // namespace evenkeel::chaos

#endif  // EVENKEEL_FAULTS_CHAOS_COMPOSE_PROJECT_H_
