package mmq.internal.server;

import static io.grpc.Status.Code.UNAUTHENTICATED;
import static io.grpc.Status.Code.UNAVAILABLE;
import static mmq.internal.server.Rig.assertFails;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.grpc.CallOptions;
import io.grpc.Channel;
import io.grpc.ClientInterceptors;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.TlsChannelCredentials;
import io.grpc.health.v1.HealthCheckRequest;
import io.grpc.health.v1.HealthCheckResponse.ServingStatus;
import io.grpc.health.v1.HealthGrpc;
import io.grpc.reflection.v1.ServerReflectionGrpc;
import io.grpc.stub.ClientCalls;
import io.grpc.stub.MetadataUtils;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.util.Base64;
import java.util.List;
import mmq.core.InputException;
import mmq.internal.tasks.TaskCatalog;
import mmq.v1.EnvironmentGrpc;
import mmq.v1.ListTasksRequest;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AccessTest {
  private static final String TOKEN = "open-sesame";

  @TempDir static Path folder;

  @BeforeAll
  static void makeCertificates() throws Exception {
    certify("ec", "EC", "-1d");
    certify("rsa", "RSA", "-1d");
    certify("expired", "EC", "-30d");
  }

  private static void certify(String name, String algorithm, String start) throws Exception {
    Path store = folder.resolve(name + ".p12");
    String keytool = Path.of(System.getProperty("java.home"), "bin", "keytool").toString();
    Process process =
        new ProcessBuilder(
                keytool,
                "-genkeypair",
                "-alias",
                "a",
                "-keyalg",
                algorithm,
                "-dname",
                "CN=test",
                "-ext",
                "san=ip:127.0.0.1",
                "-startdate",
                start,
                "-validity",
                "3",
                "-keystore",
                store.toString(),
                "-storepass",
                "password")
            .start();
    assertThat(process.waitFor()).isZero();
    KeyStore keys = KeyStore.getInstance("PKCS12");
    try (InputStream in = Files.newInputStream(store)) {
      keys.load(in, "password".toCharArray());
    }
    pem(name + ".crt", "CERTIFICATE", keys.getCertificate("a").getEncoded());
    pem(name + ".key", "PRIVATE KEY", keys.getKey("a", "password".toCharArray()).getEncoded());
  }

  private static void pem(String file, String label, byte[] bytes) throws Exception {
    String body = Base64.getMimeEncoder().encodeToString(bytes);
    Files.writeString(
        folder.resolve(file),
        "-----BEGIN " + label + "-----\n" + body + "\n-----END " + label + "-----\n");
  }

  private static ServerSettings tls(String certificate, String key) {
    return new ServerSettings(
        "127.0.0.1", 0, null, false, folder.resolve(certificate), folder.resolve(key));
  }

  private static ServerSettings at(String host, int port, String token, boolean insecure) {
    return new ServerSettings(host, port, token, insecure, null, null);
  }

  private static Channel authorized(Channel channel, String header) {
    Metadata metadata = new Metadata();
    metadata.put(Metadata.Key.of("authorization", Metadata.ASCII_STRING_MARSHALLER), header);
    return ClientInterceptors.intercept(
        channel, MetadataUtils.newAttachHeadersInterceptor(metadata));
  }

  private static int countTasks(Channel channel) {
    return EnvironmentGrpc.newBlockingStub(channel)
        .listTasks(ListTasksRequest.getDefaultInstance())
        .getTasksCount();
  }

  private static <Q, R> void call(Channel channel, MethodDescriptor<Q, R> method) {
    Q empty = method.parseRequest(InputStream.nullInputStream());
    ClientCalls.blockingUnaryCall(channel, method, CallOptions.DEFAULT, empty);
  }

  private static void assertRefused(ServerSettings settings, String complaint) {
    assertThatThrownBy(() -> EnvServer.start(settings, new TaskCatalog(List.of())).close())
        .isInstanceOf(InputException.class)
        .hasMessageContaining(complaint)
        .hasMessageNotContaining("\n");
  }

  @Test
  void withoutTheTokenOnlyHealthChecksPass() {
    try (Rig rig = new Rig(at("127.0.0.1", 0, TOKEN, false), Timing.DEFAULT)) {
      for (MethodDescriptor<?, ?> method : EnvironmentGrpc.getServiceDescriptor().getMethods()) {
        assertFails(() -> call(rig.channel, method), UNAUTHENTICATED, "needs a token");
        for (String wrong : List.of(TOKEN, "Bearer", "Bearer open", "Bearer " + TOKEN + "s")) {
          assertFails(() -> call(authorized(rig.channel, wrong), method), UNAUTHENTICATED, "wrong");
        }
      }
      assertFails(
          () -> call(rig.channel, ServerReflectionGrpc.getServerReflectionInfoMethod()),
          UNAUTHENTICATED);
      assertThat(countTasks(authorized(rig.channel, "Bearer " + TOKEN))).isOne();
      for (String service : List.of("", EnvironmentGrpc.SERVICE_NAME)) {
        HealthCheckRequest check = HealthCheckRequest.newBuilder().setService(service).build();
        assertThat(HealthGrpc.newBlockingStub(rig.channel).check(check).getStatus())
            .isEqualTo(ServingStatus.SERVING);
      }
    }
  }

  /** Asks the guard alone, so that nothing but loopback is ever bound. */
  @ParameterizedTest
  @ValueSource(strings = {"0.0.0.0", "::", "192.0.2.1"})
  void anAddressOtherThanLoopbackNeedsATokenOrInsecure(String host) {
    assertThatThrownBy(() -> EnvServer.socketAddress(at(host, 0, null, false)))
        .isInstanceOf(InputException.class)
        .hasMessageContainingAll(host, "token", "--insecure");
    assertThat(EnvServer.socketAddress(at(host, 7, TOKEN, false)).getPort()).isEqualTo(7);
    assertThat(EnvServer.socketAddress(at(host, 7, null, true)).getPort()).isEqualTo(7);
  }

  @Test
  void aBadPortOrTokenIsOneLine() {
    try (Rig rig = new Rig()) {
      assertRefused(at("127.0.0.1", rig.server.port(), null, false), rig.server.address());
    }
    assertRefused(at("127.0.0.1", 65_536, null, false), "65536");
    for (String token : List.of("", "two\nlines", "naïve", " padded")) {
      assertRefused(at("127.0.0.1", 0, token, false), "printable ASCII");
    }
    assertThat(at("127.0.0.1", 0, TOKEN, false).toString()).doesNotContain(TOKEN);
  }

  @ParameterizedTest
  @ValueSource(strings = {"ec", "rsa"})
  void tlsServesOnlyClientsThatTrustTheCertificate(String name) throws Exception {
    try (Rig rig = new Rig(tls(name + ".crt", name + ".key"), Timing.DEFAULT)) {
      var trusting =
          TlsChannelCredentials.newBuilder().trustManager(folder.resolve(name + ".crt").toFile());
      assertThat(countTasks(rig.connect(rig.server.port(), trusting.build()))).isOne();
      assertFails(() -> countTasks(rig.channel), UNAVAILABLE);
      assertFails(
          () -> countTasks(rig.connect(rig.server.port(), TlsChannelCredentials.create())),
          UNAVAILABLE);
    }
  }

  @Test
  void oneFileMayHoldBothHalvesInAnyEncodingThatAnEditorSaves() throws Exception {
    String both =
        Files.readString(folder.resolve("ec.key")) + Files.readString(folder.resolve("ec.crt"));
    Path file = Files.writeString(folder.resolve("both.pem"), both, StandardCharsets.UTF_16);
    assertThat(Tls.context(file, file).isServer()).isTrue();
  }

  @Test
  void aBadCertificateOrKeyIsOneLineThatNamesTheFile() throws Exception {
    pem("noise.crt", "CERTIFICATE", new byte[40]);
    pem("old.key", "RSA PRIVATE KEY", new byte[40]);
    assertRefused(tls("absent.crt", "ec.key"), "absent.crt: no such file");
    assertRefused(tls("ec.key", "ec.crt"), "ec.key holds no PEM certificate");
    assertRefused(tls("noise.crt", "ec.key"), "noise.crt holds a damaged certificate");
    assertRefused(tls("expired.crt", "expired.key"), "expired.crt expired at");
    assertRefused(tls("rsa.crt", "old.key"), "old.key holds no unencrypted PKCS #8 key");
    assertRefused(tls("ec.crt", "rsa.key"), "rsa.key does not hold the key");
    assertRefused(tls("ec.crt", "expired.key"), "expired.key does not hold the key");
    assertRefused(
        new ServerSettings("127.0.0.1", 0, null, false, folder.resolve("ec.crt"), null), "both");
  }
}
