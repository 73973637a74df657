package mmq.internal.net;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Collectors;
import java.util.zip.GZIPOutputStream;

/** A loopback server laid out as DJL's. Each library holds its own address. */
final class Publisher implements AutoCloseable {
  static final String LIB = "cu128/linux-x86_64/native/lib/";

  final List<String> requests = new CopyOnWriteArrayList<>();
  volatile List<String> files =
      List.of("libc10.so", "libcufile_rdma-1a2b.so.1", "libstdc%2B%2B.so.6", "libtorch.so");

  /** What happens to libtorch: "stall", "cut", "absent", "page" or nothing. */
  volatile String fault = "";

  private final HttpServer server;

  Publisher() throws IOException {
    server =
        HttpServer.create(
            new InetSocketAddress(InetAddress.getByAddress(new byte[] {127, 0, 0, 1}), 0), 0);
    server.createContext("/pytorch/2.7.1/", this::answer);
    server.start();
  }

  URI address() {
    return URI.create("http://127.0.0.1:" + server.getAddress().getPort() + "/pytorch");
  }

  private void answer(HttpExchange exchange) throws IOException {
    String path = exchange.getRequestURI().getRawPath().substring("/pytorch/2.7.1/".length());
    requests.add(path);
    byte[] body = path.equals("files.txt") ? index() : packed(path);
    String now = path.endsWith("libtorch.so.gz") ? fault : "";
    if (now.equals("page")) {
      body = "<html>Please log in</html>".getBytes(UTF_8);
    }
    int sent = now.equals("stall") || now.equals("cut") ? body.length / 2 : body.length;
    exchange.sendResponseHeaders(
        now.equals("absent") ? 404 : 200, now.equals("cut") ? sent : body.length);
    exchange.getResponseBody().write(body, 0, sent);
    exchange.getResponseBody().flush();
    if (!now.equals("stall")) {
      exchange.close();
    }
  }

  private byte[] index() {
    String others =
        "cpu/linux-x86_64/native/lib/libtorch.so.gz\ncu128/win-x86_64/native/lib/a.gz\n";
    return files.stream()
        .map(file -> LIB + file + ".gz\n")
        .collect(Collectors.joining("", others, ""))
        .getBytes(UTF_8);
  }

  private static byte[] packed(String text) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (OutputStream out = new GZIPOutputStream(bytes)) {
      out.write(text.getBytes(UTF_8));
    }
    return bytes.toByteArray();
  }

  @Override
  public void close() {
    server.stop(0);
  }
}
