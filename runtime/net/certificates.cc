#include "runtime/net/certificates.h"

#include <openssl/bn.h>
#include <openssl/ec.h>
#include <openssl/err.h>
#include <openssl/evp.h>
#include <openssl/pem.h>
#include <openssl/ssl.h>
#include <openssl/x509v3.h>

#include <memory>
#include <utility>

#include "absl/strings/str_cat.h"
#include "solver/base/check.h"
#include "solver/base/status_macros.h"

namespace evenkeel::net {
namespace {

constexpr int kMaxValidDays = 36500;
constexpr int kSerialBits = 127;

template <auto kFree>
struct Free {
  template <typename T>
  void operator()(T* object) const {
    kFree(object);
  }
};
template <typename T, auto kFree>
using Owned = std::unique_ptr<T, Free<kFree>>;
using Bio = Owned<BIO, BIO_free>;
using Key = Owned<EVP_PKEY, EVP_PKEY_free>;
using Certificate = Owned<X509, X509_free>;

struct Signed {
  Certificate certificate;
  Key key;
};

// An X.509 extension, with its value as OpenSSL's configuration files write it.
struct Extension {
  int id;
  std::string value;
};

absl::Status LibraryFailure() {
  const char* reason = ERR_reason_error_string(ERR_get_error());
  ERR_clear_error();
  return absl::InternalError(
      absl::StrCat("cannot make a certificate: ", reason != nullptr ? reason : "unknown cause"));
}

// Clears this thread's queue of OpenSSL errors, since gRPC would take what is left there for its
// own.
absl::Status Refuse(const std::string& message) {
  ERR_clear_error();
  return absl::InvalidArgumentError(message);
}

Bio Reader(const std::string& text) {
  return Bio(BIO_new_mem_buf(text.data(), static_cast<int>(text.size())));
}

std::string Text(const Bio& bio) {
  char* data = nullptr;
  const size_t size = BIO_get_mem_data(bio.get(), &data);
  return {data, size};
}

Certificate ParseCertificate(const std::string& pem) {
  return Certificate(PEM_read_bio_X509(Reader(pem).get(), nullptr, nullptr, nullptr));
}

absl::StatusOr<Signed> Parse(const std::string& certificate, const std::string& key) {
  // Without this callback, OpenSSL would ask at the terminal for the password of an encrypted key.
  const auto no_password = [](char*, int, int, void*) { return -1; };
  Signed parsed{ParseCertificate(certificate),
                Key(PEM_read_bio_PrivateKey(Reader(key).get(), nullptr, no_password, nullptr))};
  if (!parsed.certificate) return Refuse("the certificate is not valid PEM");
  if (!parsed.key) return Refuse("the key is not valid, unencrypted PEM");
  if (X509_check_private_key(parsed.certificate.get(), parsed.key.get()) != 1) {
    return Refuse("the key does not belong to the certificate");
  }
  return parsed;
}

bool Describe(X509* certificate, const std::string& name, int valid_days) {
  const Owned<BIGNUM, BN_free> serial(BN_new());
  return X509_set_version(certificate, X509_VERSION_3) == 1 &&
         BN_rand(serial.get(), kSerialBits, BN_RAND_TOP_ONE, BN_RAND_BOTTOM_ANY) == 1 &&
         BN_to_ASN1_INTEGER(serial.get(), X509_get_serialNumber(certificate)) != nullptr &&
         // It is valid from 1970, since a controller without a clock believes after a reboot that
         // it is 1970.
         ASN1_TIME_set(X509_getm_notBefore(certificate), 0) != nullptr &&
         X509_time_adj_ex(X509_getm_notAfter(certificate), valid_days, 0, nullptr) != nullptr &&
         X509_NAME_add_entry_by_txt(X509_get_subject_name(certificate), "CN", MBSTRING_ASC,
                                    reinterpret_cast<const unsigned char*>(name.c_str()), -1, -1,
                                    0) == 1;
}

bool Extend(X509* certificate, X509* issuer, const Extension& extension) {
  X509V3_CTX context{};
  X509V3_set_ctx(&context, issuer, certificate, nullptr, nullptr, 0);
  const Owned<X509_EXTENSION, X509_EXTENSION_free> made(
      X509V3_EXT_conf_nid(nullptr, &context, extension.id, extension.value.c_str()));
  return made && X509_add_ext(certificate, made.get(), -1) == 1;
}

// Returns a new certificate and its key, in PEM. Without an issuer, the certificate is self-signed.
absl::StatusOr<std::pair<std::string, std::string>> Make(const std::string& name,
                                                         std::vector<Extension> extensions,
                                                         int valid_days, const Signed* issuer) {
  if (valid_days < 1 || valid_days > kMaxValidDays) {
    return Refuse(absl::StrCat("days is ", valid_days, "; it must be from 1 to ", kMaxValidDays));
  }
  const Signed made{Certificate(X509_new()), Key(EVP_EC_gen("P-256"))};
  if (issuer == nullptr) issuer = &made;
  X509* certificate = made.certificate.get();
  if (!made.key || !Describe(certificate, name, valid_days) ||
      X509_set_pubkey(certificate, made.key.get()) != 1 ||
      X509_set_issuer_name(certificate, X509_get_subject_name(issuer->certificate.get())) != 1) {
    return LibraryFailure();
  }
  extensions.push_back({NID_subject_key_identifier, "hash"});
  for (const Extension& extension : extensions) {
    if (!Extend(certificate, issuer->certificate.get(), extension)) return LibraryFailure();
  }
  const Bio certificate_pem(BIO_new(BIO_s_mem()));
  const Bio key_pem(BIO_new(BIO_s_mem()));
  if (X509_sign(certificate, issuer->key.get(), EVP_sha256()) == 0 ||
      PEM_write_bio_X509(certificate_pem.get(), certificate) != 1 ||
      PEM_write_bio_PrivateKey(key_pem.get(), made.key.get(), nullptr, nullptr, 0, nullptr,
                               nullptr) != 1) {
    return LibraryFailure();
  }
  return std::pair(Text(certificate_pem), Text(key_pem));
}

std::vector<std::string> DnsNames(const X509* certificate) {
  const Owned<GENERAL_NAMES, GENERAL_NAMES_free> names(static_cast<GENERAL_NAMES*>(
      X509_get_ext_d2i(certificate, NID_subject_alt_name, nullptr, nullptr)));
  std::vector<std::string> dns_names;
  for (int i = 0; i < sk_GENERAL_NAME_num(names.get()); ++i) {
    const GENERAL_NAME* name = sk_GENERAL_NAME_value(names.get(), i);
    if (name->type != GEN_DNS) continue;
    dns_names.emplace_back(reinterpret_cast<const char*>(ASN1_STRING_get0_data(name->d.dNSName)),
                           ASN1_STRING_length(name->d.dNSName));
  }
  return dns_names;
}

}  // namespace

absl::StatusOr<Authority> MakeAuthority(int valid_days) {
  EK_ASSIGN_OR_RETURN(auto made, Make("Evenkeel cluster authority",
                                      {{NID_basic_constraints, "critical,CA:TRUE,pathlen:0"},
                                       {NID_key_usage, "critical,keyCertSign,cRLSign"}},
                                      valid_days, nullptr));
  return Authority{std::move(made.first), std::move(made.second)};
}

absl::StatusOr<Tls> Issue(const Authority& authority, Role role,
                          const std::vector<std::string>& agents, int valid_days) {
  EK_CHECK(agents.empty() == (role != Role::kAgent));
  if (agents.size() > kMaxAgentsPerCertificate) {
    return Refuse(absl::StrCat("one certificate can name ", kMaxAgentsPerCertificate,
                               " agents, not ", agents.size(), "; use more processes"));
  }
  std::string names =
      absl::StrCat("DNS:", Claim::Member().dns_name(), ",DNS:", Claim::Of(role).dns_name());
  for (const std::string& agent : agents) {
    absl::StrAppend(&names, ",DNS:", Claim::Agent(agent).dns_name());
  }
  EK_ASSIGN_OR_RETURN(const Signed issuer, Parse(authority.certificate, authority.key));
  EK_ASSIGN_OR_RETURN(
      auto made,
      Make("Evenkeel " + RoleName(role),
           {{NID_basic_constraints, "critical,CA:FALSE"},
            {NID_key_usage, "critical,digitalSignature"},
            {NID_ext_key_usage, role == Role::kOperator ? "clientAuth" : "clientAuth,serverAuth"},
            {NID_authority_key_identifier, "keyid"},
            {NID_subject_alt_name, names}},
           valid_days, &issuer));
  Tls tls{authority.certificate, std::move(made.first), std::move(made.second)};
  EK_ASSIGN_OR_RETURN(tls.identity, Verify(tls));
  return tls;
}

absl::StatusOr<Identity> Verify(const Tls& tls) {
  EK_ASSIGN_OR_RETURN(const Signed own, Parse(tls.certificate, tls.key));
  const Certificate authority = ParseCertificate(tls.authority);
  if (!authority) return Refuse("the authority's certificate is not valid PEM");
  const Owned<X509_STORE, X509_STORE_free> store(X509_STORE_new());
  const Owned<X509_STORE_CTX, X509_STORE_CTX_free> context(X509_STORE_CTX_new());
  if (X509_STORE_add_cert(store.get(), authority.get()) != 1 ||
      X509_STORE_CTX_init(context.get(), store.get(), own.certificate.get(), nullptr) != 1) {
    return LibraryFailure();
  }
  if (X509_verify_cert(context.get()) != 1) {
    return Refuse(
        absl::StrCat("the authority does not vouch for the certificate: ",
                     X509_verify_cert_error_string(X509_STORE_CTX_get_error(context.get()))));
  }
  Identity identity(DnsNames(own.certificate.get()));
  if (!identity.Holds(Claim::Member())) return Refuse("the certificate names no cluster member");
  return identity;
}

bool AdmitMembers(const Tls& tls, ssl_ctx_st& context) {
  const absl::StatusOr<Signed> own = Parse(tls.certificate, tls.key);
  const Certificate authority = ParseCertificate(tls.authority);
  SSL_CTX_set_verify(&context, SSL_VERIFY_PEER | SSL_VERIFY_FAIL_IF_NO_PEER_CERT, nullptr);
  // No session is resumed, so each connection proves its certificate anew.
  SSL_CTX_set_session_cache_mode(&context, SSL_SESS_CACHE_OFF);
  SSL_CTX_set_options(&context, SSL_OP_NO_TICKET | SSL_OP_NO_RENEGOTIATION);
  return own.ok() && authority && SSL_CTX_set_num_tickets(&context, 0) == 1 &&
         SSL_CTX_set_min_proto_version(&context, TLS1_2_VERSION) == 1 &&
         SSL_CTX_use_certificate(&context, own->certificate.get()) == 1 &&
         SSL_CTX_use_PrivateKey(&context, own->key.get()) == 1 &&
         SSL_CTX_add_client_CA(&context, authority.get()) == 1 &&
         X509_STORE_add_cert(SSL_CTX_get_cert_store(&context), authority.get()) == 1;
}

Identity VerifiedPeer(const ssl_st& connection) {
  const X509* certificate = SSL_get0_peer_certificate(&connection);
  if (certificate == nullptr || SSL_get_verify_result(&connection) != X509_V_OK) return {};
  return Identity(DnsNames(certificate));
}

}  // namespace evenkeel::net
