#include "deploy/launch/kubernetes.h"

#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "formats/text/file.h"
#include "runtime/net/tls.h"
#include "solver/base/errors.h"
#include "solver/base/status_macros.h"

namespace evenkeel::launch {
namespace {

// Kubernetes allows 1 MiB. The rest is kept for a certificate that names many agents.
constexpr size_t kMostSecretBytes = 950'000;
constexpr const char* kKeyFiles[] = {net::kAuthorityFile, net::kCertificateFile, net::kKeyFile};

// The readiness probe runs the program, since the kubelet's own gRPC probe has no certificate. A
// full disk makes a process unready, but a restart would not help, so liveness checks only the
// port.
constexpr char kWorkload[] = R"(---
apiVersion: v1
kind: Service
metadata:
  name: @name
  labels: @labels
spec:
  clusterIP: None
  publishNotReadyAddresses: true
  selector: @labels
  ports: [{name: grpc, port: @port}@http_service]
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: @name
  labels: @labels
spec:
  serviceName: @name
  replicas: 1
  selector: {matchLabels: @labels}
  template:
    metadata:
      labels: @labels
      annotations: {evenkeel.input: "@digest"}
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 65532
        runAsGroup: 65532
        fsGroup: 65532
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: evenkeel
          image: "@image"
          imagePullPolicy: IfNotPresent
          args: @arguments
          ports: [{name: grpc, containerPort: @port}@http_container]
          startupProbe: {tcpSocket: {port: grpc}, periodSeconds: 2, failureThreshold: 150}
          livenessProbe: {tcpSocket: {port: grpc}, periodSeconds: 10}
          readinessProbe: {exec: {command: @check}, periodSeconds: 5, timeoutSeconds: 5}
          resources: {requests: {cpu: 20m, memory: 48Mi}}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: state, mountPath: @state}
            - {name: input, mountPath: /etc/evenkeel, readOnly: true}
      volumes:
        - name: input
          secret:
            secretName: @name
            defaultMode: 288 # r--r-----
            items:
@items  volumeClaimTemplates:
    - metadata: {name: state}
      spec:
        accessModes: [ReadWriteOnce]
        resources: {requests: {storage: 1Gi}}
)";

std::string SecretKeyOf(const ContainerSpec::File& file) {
  return std::filesystem::path(file.target).filename();
}

std::string KubernetesLabels(const ContainerSpec& container) {
  return absl::StrCat(
      "{app.kubernetes.io/name: evenkeel, app.kubernetes.io/instance: ", container.name, "}");
}

std::string SecretItems(const ContainerSpec& container, bool insecure) {
  std::string items;
  const auto add = [&](const std::string& key, const char* folder) {
    absl::StrAppend(&items, "              - {key: ", key, ", path: ", folder, key, "}\n");
  };
  for (const ContainerSpec::File& file : container.files) add(SecretKeyOf(file), "");
  for (const char* file : kKeyFiles) {
    if (!insecure) add(file, "tls/");
  }
  return items;
}

}  // namespace

absl::Status CheckFitsSecrets(std::span<const ContainerSpec> containers) {
  for (const ContainerSpec& container : containers) {
    if (!container.own_files.empty()) {
      return ErrorAt(*container.own_files.begin(), 0,
                     "--kubernetes cannot mount a file of this machine; give the scenario one "
                     "`data` for all, or run `agent` beside each file");
    }
    size_t bytes = 0;
    for (const ContainerSpec::File& file : container.files) bytes += file.text.size();
    if (bytes <= kMostSecretBytes) continue;
    return ErrorAt("--kubernetes", 0,
                   absl::StrCat("the input of ", container.name, " has ", bytes,
                                " bytes, and a Secret has room for ", kMostSecretBytes,
                                "; give more --processes, or shorter series"));
  }
  return absl::OkStatus();
}

std::string KubernetesWorkloads(std::span<const ContainerSpec> containers,
                                const ComposeOptions& options) {
  const auto http = [&](const char* key) {
    return options.http_port ? absl::StrCat(", {name: http, ", key, ": ", kContainerHttpPort, "}")
                             : "";
  };
  std::string text;
  for (const ContainerSpec& container : containers) {
    std::vector<std::string> check = container.health_check;
    check.insert(check.begin(), "/usr/bin/evenkeel");
    text += absl::StrReplaceAll(kWorkload, {{"@name", container.name},
                                            {"@labels", KubernetesLabels(container)},
                                            {"@port", absl::StrCat(container.port)},
                                            {"@http_service", http("port")},
                                            {"@http_container", http("containerPort")},
                                            {"@digest", container.digest},
                                            {"@image", options.image},
                                            {"@arguments", FlowList(container.arguments)},
                                            {"@check", FlowList(check)},
                                            {"@state", kContainerStateFolder},
                                            {"@items", SecretItems(container, options.insecure)}});
  }
  return text;
}

absl::StatusOr<std::string> KubernetesSecrets(std::span<const ContainerSpec> containers,
                                              const std::filesystem::path& keyring) {
  std::string text;
  const auto add = [&](const std::string& key, const std::string& bytes) {
    absl::StrAppend(&text, "  ", key, ": ", absl::Base64Escape(bytes), "\n");
  };
  for (const ContainerSpec& container : containers) {
    absl::StrAppend(&text, "---\napiVersion: v1\nkind: Secret\nmetadata:\n  name: ", container.name,
                    "\n  labels: ", KubernetesLabels(container), "\ndata:\n");
    for (const ContainerSpec::File& file : container.files) add(SecretKeyOf(file), file.text);
    if (keyring.empty()) continue;
    for (const char* file : kKeyFiles) {
      EK_ASSIGN_OR_RETURN(const std::string bytes,
                          formats::ReadText(keyring / container.name / file));
      add(file, bytes);
    }
  }
  return text;
}

}  // namespace evenkeel::launch
