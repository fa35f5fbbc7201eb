package io.hubbeam.cli.internal.ui;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.sun.net.httpserver.Headers;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import io.hubbeam.delivery.spi.Daemons;
import io.hubbeam.model.HubbeamException;
import io.hubbeam.model.spi.Controls;
import io.hubbeam.pipelines.spi.inspect.status.Metrics;
import io.hubbeam.pipelines.spi.inspect.status.Status;
import io.hubbeam.pipelines.spi.inspect.status.Texts;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.apache.beam.sdk.util.StreamUtils;

/** Serves the status page, its data, {@code /metrics} and {@code /healthz}. It changes nothing. */
public final class StatusServer implements AutoCloseable {
  private static final int THREADS = 8;
  private static final String TEXT = "text/plain; charset=utf-8";
  private static final String SCRIPT = "text/javascript; charset=utf-8";
  private static final String STYLE = "text/css; charset=utf-8";
  private static final String UPLOT = "/META-INF/resources/webjars/uplot/1.6.30/dist/";
  private static final String REQUEST_SECONDS = "sun.net.httpserver.maxReqTime";
  private static final String POLICY =
      "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self';"
          + " base-uri 'none'; form-action 'none'; frame-ancestors 'none';"
          + " require-trusted-types-for 'script'";

  private final Map<String, Reply> files = new HashMap<>();
  private final Access access;
  private final Supplier<Status> status;
  private final HttpServer server;
  private final ExecutorService threads;

  /** Starts at once. Port 0 picks a free one. */
  public StatusServer(Access access, int port, Supplier<Status> status) {
    this.access = access;
    this.status = status;
    files.put("/", packed("index.html", "text/html; charset=utf-8"));
    files.put("/page.css", packed("page.css", STYLE));
    files.put("/page.js", packed("page.js", SCRIPT));
    files.put("/charts.js", packed("charts.js", SCRIPT));
    files.put("/format.js", packed("format.js", SCRIPT));
    files.put("/icon.svg", packed("icon.svg", "image/svg+xml"));
    files.put("/uplot.js", packed(UPLOT + "uPlot.iife.min.js", SCRIPT));
    files.put("/uplot.css", packed(UPLOT + "uPlot.min.css", STYLE));
    server = bind(access.address, port);
    threads = Executors.newFixedThreadPool(THREADS, Daemons.named("hubbeam-page"));
    server.setExecutor(threads);
    server.createContext("/", this::handle);
    server.start();
  }

  private static HttpServer bind(InetAddress address, int port) {
    if (!address.isLoopbackAddress() && System.getProperty(REQUEST_SECONDS) == null) {
      // The JDK's server otherwise lets a request that never ends keep its thread.
      System.setProperty(REQUEST_SECONDS, "10");
    }
    try {
      return HttpServer.create(new InetSocketAddress(address, port), 0);
    } catch (IOException e) {
      throw new HubbeamException(
          String.format(
              "The status page cannot listen on port %s of %s: %s. Give another --ui-port; 0 picks"
                  + " a free one.",
              port, address.getHostAddress(), e.getMessage()),
          e);
    }
  }

  public String url() {
    String host = access.address.getHostAddress();
    return String.format(
        "http://%s:%s/",
        access.address instanceof Inet6Address ? "[" + host + "]" : host,
        server.getAddress().getPort());
  }

  @Override
  public void close() {
    server.stop(0);
    threads.shutdownNow();
  }

  private void handle(HttpExchange exchange) throws IOException {
    try {
      Reply reply = answer(exchange);
      Headers headers = exchange.getResponseHeaders();
      headers.set("Content-Type", reply.type);
      headers.set("Content-Security-Policy", POLICY);
      headers.set("X-Content-Type-Options", "nosniff");
      headers.set("Cross-Origin-Resource-Policy", "same-origin");
      headers.set("Referrer-Policy", "no-referrer");
      headers.set("Cache-Control", "no-store");
      boolean head = exchange.getRequestMethod().equals("HEAD");
      exchange.sendResponseHeaders(reply.code, head ? -1 : reply.body.length);
      if (!head) {
        exchange.getResponseBody().write(reply.body);
      }
    } finally {
      exchange.close();
    }
  }

  private Reply answer(HttpExchange exchange) {
    Headers request = exchange.getRequestHeaders();
    if (!access.allowsHost(request.getFirst("Host"))) {
      return Reply.text(403, "Open this page as localhost. Another name needs --ui-token.");
    }
    if (!access.allowsCredentials(request.getFirst("Authorization"))) {
      exchange
          .getResponseHeaders()
          .set("WWW-Authenticate", "Basic realm=\"Hubbeam\", charset=\"UTF-8\"");
      return Reply.text(401, "Give the token: as the password, with any name, or as a bearer's.");
    }
    if (!Arrays.asList("GET", "HEAD").contains(exchange.getRequestMethod())) {
      exchange.getResponseHeaders().set("Allow", "GET, HEAD");
      return Reply.text(405, "This page is read-only.");
    }
    try {
      return route(String.valueOf(exchange.getRequestURI().getPath()));
    } catch (RuntimeException e) {
      return Reply.text(503, Controls.oneLine(Texts.ofFailure(e)));
    }
  }

  private Reply route(String path) {
    switch (path) {
      case "/status.json":
        return new Reply(200, "application/json", status.get().toJson().getBytes(UTF_8));
      case "/metrics":
        return new Reply(
            200,
            "text/plain; version=0.0.4; charset=utf-8",
            Metrics.of(status.get()).getBytes(UTF_8));
      case "/healthz":
        List<String> complaints = status.get().complaints();
        return complaints.isEmpty()
            ? Reply.text(200, "ok")
            : Reply.text(
                503, complaints.stream().map(Controls::oneLine).collect(Collectors.joining("\n")));
      default:
        return files.getOrDefault(
            path, Reply.text(404, "There are /, /status.json, /metrics and /healthz."));
    }
  }

  private static Reply packed(String resource, String type) {
    try (InputStream in =
        requireNonNull(StatusServer.class.getResourceAsStream(resource), resource)) {
      return new Reply(200, type, StreamUtils.getBytesWithoutClosing(in));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static final class Reply {
    final int code;
    final String type;
    final byte[] body;

    Reply(int code, String type, byte[] body) {
      this.code = code;
      this.type = type;
      this.body = body;
    }

    static Reply text(int code, String text) {
      return new Reply(code, TEXT, (text + "\n").getBytes(UTF_8));
    }
  }
}
