package mmq.internal.server;

import io.grpc.netty.shaded.io.grpc.netty.GrpcSslContexts;
import io.grpc.netty.shaded.io.netty.handler.ssl.SslContext;
import io.grpc.netty.shaded.io.netty.handler.ssl.SslContextBuilder;
import java.io.ByteArrayInputStream;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.Signature;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.security.spec.PKCS8EncodedKeySpec;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.regex.Pattern;
import javax.net.ssl.SSLException;
import mmq.core.InputException;
import mmq.internal.io.FileLimit;
import mmq.internal.io.TextFiles;
import mmq.internal.match.Faults;

/**
 * Reads a certificate and its key. Netty would accept a pair that no handshake can succeed with, so
 * they are checked here, where the user can still be told which file is wrong.
 */
final class Tls {
  private Tls() {}

  static SslContext context(Path certificateFile, Path keyFile) {
    List<X509Certificate> chain = chain(certificateFile);
    PrivateKey key = key(keyFile, chain.get(0).getPublicKey(), certificateFile);
    try {
      return GrpcSslContexts.configure(SslContextBuilder.forServer(key, chain)).build();
    } catch (SSLException e) {
      throw new InputException("cannot use " + certificateFile + ": " + Faults.describe(e), e);
    }
  }

  private static List<X509Certificate> chain(Path file) {
    List<X509Certificate> chain = new ArrayList<>();
    try {
      CertificateFactory factory = CertificateFactory.getInstance("X.509");
      for (byte[] block : blocks(file, "CERTIFICATE")) {
        chain.add((X509Certificate) factory.generateCertificate(new ByteArrayInputStream(block)));
      }
    } catch (CertificateException e) {
      throw new InputException(file + " holds a damaged certificate", e);
    }
    if (chain.isEmpty()) {
      throw new InputException(file + " holds no PEM certificate");
    }
    Instant expiry = chain.get(0).getNotAfter().toInstant();
    if (expiry.isBefore(Instant.now())) {
      throw new InputException("the certificate in " + file + " expired at " + expiry);
    }
    return chain;
  }

  private static PrivateKey key(Path file, PublicKey expected, Path certificateFile) {
    String signature =
        switch (expected.getAlgorithm()) {
          case "RSA" -> "SHA256withRSA";
          case "EC" -> "SHA256withECDSA";
          default ->
              throw new InputException(
                  certificateFile + " has an " + expected.getAlgorithm() + " key; use RSA or EC");
        };
    List<byte[]> blocks = blocks(file, "PRIVATE KEY");
    if (blocks.isEmpty()) {
      throw new InputException(
          file
              + " holds no unencrypted PKCS #8 key; 'openssl pkcs8 -topk8 -nocrypt' converts others");
    }
    String mismatch = file + " does not hold the key of the certificate in " + certificateFile;
    try {
      PrivateKey key =
          KeyFactory.getInstance(expected.getAlgorithm())
              .generatePrivate(new PKCS8EncodedKeySpec(blocks.get(0)));
      Signature proof = Signature.getInstance(signature);
      proof.initSign(key);
      byte[] signed = proof.sign();
      proof.initVerify(expected);
      if (!proof.verify(signed)) {
        throw new InputException(mismatch);
      }
      return key;
    } catch (GeneralSecurityException e) {
      throw new InputException(mismatch, e);
    }
  }

  private static List<byte[]> blocks(Path file, String label) {
    Pattern block = Pattern.compile("-----BEGIN " + label + "-----([^-]*)-----END " + label);
    try {
      return block
          .matcher(TextFiles.readTyped(file, FileLimit.SETTINGS))
          .results()
          .map(found -> Base64.getMimeDecoder().decode(found.group(1)))
          .toList();
    } catch (IllegalArgumentException e) {
      throw new InputException(file + " holds a damaged PEM block", e);
    }
  }
}
