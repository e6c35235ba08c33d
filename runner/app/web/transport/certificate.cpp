#include "app/web/transport/certificate.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <openssl/ec.h>
#include <openssl/err.h>
#include <openssl/pem.h>
#include <openssl/rand.h>
#include <openssl/x509v3.h>

#include <array>

#include "base/support/errors.hpp"

namespace fenceline::app {
namespace {

constexpr long day = 24L * 60 * 60;

void require(bool worked) {
  if (!worked) throw EnvironmentError("OpenSSL could not make a certificate; give --cert and --key");
}

void add_extension(X509* certificate, int id, const std::string& value) {
  const std::unique_ptr<X509_EXTENSION, void (*)(X509_EXTENSION*)> extension(
      X509V3_EXT_conf_nid(nullptr, nullptr, id, value.c_str()), X509_EXTENSION_free);
  require(extension && X509_add_ext(certificate, extension.get(), -1));
}

Certificate make_certificate(const std::string& host, bool is_numeric) {
  Certificate made;
  made.key.reset(EVP_EC_gen("P-256"));
  made.x509.reset(X509_new());
  X509* const certificate = made.x509.get();
  // Firefox refuses a serial number that it has seen with another key.
  std::uint64_t serial = 0;
  require(made.key && certificate && RAND_bytes(reinterpret_cast<unsigned char*>(&serial), sizeof serial) == 1);
  // OpenSSL 4 lets nobody change the name that a certificate holds, so this is one of our own.
  const std::unique_ptr<X509_NAME, void (*)(X509_NAME*)> name(X509_NAME_new(), X509_NAME_free);
  require(name && X509_set_version(certificate, X509_VERSION_3) &&
          ASN1_INTEGER_set_uint64(X509_get_serialNumber(certificate), serial / 2 + 1) &&
          X509_gmtime_adj(X509_getm_notBefore(certificate), -day) &&
          X509_gmtime_adj(X509_getm_notAfter(certificate), 30 * day) && X509_set_pubkey(certificate, made.key.get()) &&
          X509_NAME_add_entry_by_txt(name.get(), "CN", MBSTRING_ASC,
                                     reinterpret_cast<const unsigned char*>("fenceline"), -1, -1, 0) &&
          X509_set_subject_name(certificate, name.get()) && X509_set_issuer_name(certificate, name.get()));
  // Apple's systems insist on both.
  add_extension(certificate, NID_subject_alt_name, (is_numeric ? "IP:" : "DNS:") + host);
  add_extension(certificate, NID_ext_key_usage, "serverAuth");
  require(X509_sign(certificate, made.key.get(), EVP_sha256()) > 0);
  return made;
}

using Buffer = std::unique_ptr<BIO, int (*)(BIO*)>;

Certificate read_certificate(const std::string& pem) {
  const Buffer in(BIO_new_mem_buf(pem.data(), static_cast<int>(pem.size())), BIO_free);
  Certificate read;
  read.x509.reset(PEM_read_bio_X509(in.get(), nullptr, nullptr, nullptr));
  read.key.reset(PEM_read_bio_PrivateKey(
      in.get(), nullptr, [](char*, int, int, void*) { return 0; }, nullptr));
  ERR_clear_error();
  return read;
}

bool still_fits(const Certificate& old, const std::string& host, bool is_numeric) {
  int days = 0;
  if (!old.x509 || !old.key || !ASN1_TIME_diff(&days, nullptr, nullptr, X509_get0_notAfter(old.x509.get())) || days < 1)
    return false;
  return (is_numeric ? X509_check_ip_asc(old.x509.get(), host.c_str(), 0)
                     : X509_check_host(old.x509.get(), host.c_str(), 0, 0, nullptr)) == 1;
}

}  // namespace

Certificate certificate_for(const std::string& host, bool is_numeric, const std::string& last_pem) {
  Certificate certificate = read_certificate(last_pem);
  if (!still_fits(certificate, host, is_numeric)) certificate = make_certificate(host, is_numeric);

  std::array<unsigned char, 32> digest{};
  const Buffer out(BIO_new(BIO_s_mem()), BIO_free);
  require(out && X509_digest(certificate.x509.get(), EVP_sha256(), digest.data(), nullptr) &&
          PEM_write_bio_X509(out.get(), certificate.x509.get()) &&
          PEM_write_bio_PrivateKey(out.get(), certificate.key.get(), nullptr, nullptr, 0, nullptr, nullptr));
  certificate.fingerprint = fmt::format("{:02X}", fmt::join(digest, ":"));
  certificate.pem.resize(BIO_ctrl_pending(out.get()));
  BIO_read(out.get(), certificate.pem.data(), static_cast<int>(certificate.pem.size()));
  return certificate;
}

}  // namespace fenceline::app
