// Explicit EC parameters, written and checked by OpenSSL. Loading libcrypto takes a good part of
// the time of a small curve, so it is loaded only here.
#include <dlfcn.h>
#include <openssl/core_names.h>
#include <openssl/evp.h>
#include <openssl/param_build.h>
#include <openssl/pem.h>

#include <memory>

#include "api/formats/curve_formats.h"

namespace cmcrt {
namespace {

#define CMCRT_QUOTED(text) #text
#ifdef __APPLE__
#define CMCRT_LIBCRYPTO(version) "libcrypto." CMCRT_QUOTED(version) ".dylib"
#else
#define CMCRT_LIBCRYPTO(version) "libcrypto.so." CMCRT_QUOTED(version)
#endif
#define CMCRT_CRYPTO(function) crypto_function<decltype(function)>(#function)

template <class Function>
Function* crypto_function(const char* name) {
  static void* const library = [] {
    // macOS does not look in Homebrew's folders by itself.
    void* const found = dlopen(CMCRT_LIBCRYPTO(OPENSSL_SHLIB_VERSION), RTLD_LAZY);
    return found != nullptr
               ? found
               : dlopen(CMCRT_CRYPTO_FOLDER "/" CMCRT_LIBCRYPTO(OPENSSL_SHLIB_VERSION), RTLD_LAZY);
  }();
  void* const function = library != nullptr ? dlsym(library, name) : nullptr;
  if (function == nullptr)
    throw std::runtime_error(
        "the pem format needs OpenSSL's " CMCRT_LIBCRYPTO(OPENSSL_SHLIB_VERSION));
  return reinterpret_cast<Function*>(function);
}

void require_success(bool succeeded, const char* step) {
  if (!succeeded)
    throw std::runtime_error(std::string("OpenSSL failed to ") + step + " the curve's parameters");
}

template <class Object, class Free>
std::shared_ptr<Object> owned(Object* object, Free free) {
  require_success(object != nullptr, "build");
  return {object, free};
}

/// The uncompressed form of SEC 1.
std::vector<unsigned char> point_bytes(const CodePair& point, const Integer& q) {
  const size_t size = (bit_length(q) + 7) / 8;
  const Integer whole = (((Integer(4) << 8 * size) + point[0]) << 8 * size) + point[1];
  std::vector<unsigned char> bytes(1 + 2 * size);
  mpz_export(bytes.data(), nullptr, 1, 1, 0, 0, whole.get_mpz_t());
  return bytes;
}

std::shared_ptr<OSSL_PARAM> curve_parameters(const FinishedCurve& curve) {
  const GroupFacts& facts = curve.facts.value();
  const auto builder = owned(CMCRT_CRYPTO(OSSL_PARAM_BLD_new)(), CMCRT_CRYPTO(OSSL_PARAM_BLD_free));
  std::vector<std::shared_ptr<BIGNUM>> numbers;  // The builder only points at them.
  for (const auto& [key, value] : {std::pair<const char*, Integer>{OSSL_PKEY_PARAM_EC_P, curve.q},
                                   {OSSL_PKEY_PARAM_EC_A, curve.a},
                                   {OSSL_PKEY_PARAM_EC_B, curve.b},
                                   {OSSL_PKEY_PARAM_EC_ORDER, facts.subgroup_order()},
                                   {OSSL_PKEY_PARAM_EC_COFACTOR, curve.cofactor()}}) {
    BIGNUM* number = nullptr;
    CMCRT_CRYPTO(BN_hex2bn)(&number, value.get_str(16).c_str());
    numbers.push_back(owned(number, CMCRT_CRYPTO(BN_free)));
    require_success(CMCRT_CRYPTO(OSSL_PARAM_BLD_push_BN)(builder.get(), key, number) == 1, "build");
  }
  const auto push_text = CMCRT_CRYPTO(OSSL_PARAM_BLD_push_utf8_string);
  const auto push_bytes = CMCRT_CRYPTO(OSSL_PARAM_BLD_push_octet_string);
  const std::vector<unsigned char> G = point_bytes(facts.generator, curve.q);
  require_success(
      push_text(builder.get(), OSSL_PKEY_PARAM_EC_FIELD_TYPE, SN_X9_62_prime_field, 0) == 1 &&
          push_text(builder.get(), OSSL_PKEY_PARAM_EC_ENCODING, OSSL_PKEY_EC_ENCODING_EXPLICIT,
                    0) == 1 &&
          push_bytes(builder.get(), OSSL_PKEY_PARAM_EC_GENERATOR, G.data(), G.size()) == 1,
      "build");
  return owned(CMCRT_CRYPTO(OSSL_PARAM_BLD_to_param)(builder.get()), CMCRT_CRYPTO(OSSL_PARAM_free));
}

}  // namespace

std::string as_pem(const FinishedCurve& finished) {
  const auto free_context = CMCRT_CRYPTO(EVP_PKEY_CTX_free);
  const auto maker =
      owned(CMCRT_CRYPTO(EVP_PKEY_CTX_new_from_name)(nullptr, "EC", nullptr), free_context);
  EVP_PKEY* made = nullptr;
  require_success(CMCRT_CRYPTO(EVP_PKEY_fromdata_init)(maker.get()) == 1 &&
                      CMCRT_CRYPTO(EVP_PKEY_fromdata)(maker.get(), &made, EVP_PKEY_KEY_PARAMETERS,
                                                      curve_parameters(finished).get()) == 1,
                  "take");
  const auto key = owned(made, CMCRT_CRYPTO(EVP_PKEY_free));
  const auto checker =
      owned(CMCRT_CRYPTO(EVP_PKEY_CTX_new_from_pkey)(nullptr, made, nullptr), free_context);
  require_success(CMCRT_CRYPTO(EVP_PKEY_param_check)(checker.get()) == 1, "accept");

  const auto memory =
      owned(CMCRT_CRYPTO(BIO_new)(CMCRT_CRYPTO(BIO_s_mem)()), CMCRT_CRYPTO(BIO_free));
  require_success(CMCRT_CRYPTO(PEM_write_bio_Parameters)(memory.get(), made) == 1, "write");
  char* text = nullptr;
  const size_t size = CMCRT_CRYPTO(BIO_ctrl)(memory.get(), BIO_CTRL_INFO, 0, &text);
  return {text, size};
}

}  // namespace cmcrt
