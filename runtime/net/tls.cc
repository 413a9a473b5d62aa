#include "runtime/net/tls.h"

#include <cerrno>
#include <fstream>
#include <system_error>
#include <utility>

#include "absl/strings/str_cat.h"
#include "runtime/net/certificates.h"

namespace evenkeel::net {

absl::StatusOr<std::string> ReadPem(const std::string& path) {
  std::ifstream file(path, std::ios::binary);
  std::string text(size_t{1} << 20, '\0');
  file.read(text.data(), std::ssize(text));
  if (file.eof()) return text.substr(0, file.gcount());
  return absl::InvalidArgumentError(absl::StrCat(
      path, ": ", file ? "too large for a PEM file" : std::generic_category().message(errno)));
}

absl::StatusOr<Tls> ReadTls(const std::string& folder) {
  Tls tls;
  for (const auto& [name, text] :
       {std::pair<const char*, std::string*>{kAuthorityFile, &tls.authority},
        {kCertificateFile, &tls.certificate},
        {kKeyFile, &tls.key}}) {
    absl::StatusOr<std::string> read = ReadPem(absl::StrCat(folder, "/", name));
    if (!read.ok()) {
      return absl::InvalidArgumentError(absl::StrCat(
          read.status().message(), " (expected one party's folder, made by `evenkeel certs`)"));
    }
    *text = *std::move(read);
  }
  absl::StatusOr<Identity> identity = Verify(tls);
  if (!identity.ok()) {
    return absl::InvalidArgumentError(absl::StrCat(folder, ": ", identity.status().message()));
  }
  tls.identity = *std::move(identity);
  return tls;
}

}  // namespace evenkeel::net
