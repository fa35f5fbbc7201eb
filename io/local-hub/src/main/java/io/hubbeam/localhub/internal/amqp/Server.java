package io.hubbeam.localhub.internal.amqp;

import io.hubbeam.localhub.internal.auth.Access;
import io.hubbeam.localhub.internal.broker.EventHub;
import io.hubbeam.localhub.internal.broker.Namespace;
import io.hubbeam.localhub.internal.store.Resources;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Predicate;
import java.util.function.Supplier;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/**
 * Listens on loopback and serves every connection from one thread, so that links need no locks.
 * Other threads reach them through {@link #run}.
 */
public final class Server implements Closeable {
  public static final String HOST = "127.0.0.1";

  private final Namespace namespace;
  private final Supplier<Access> access;
  private final @Nullable SSLContext tls;
  private final Resources sockets;
  private final ServerSocketChannel listener;
  private final Selector selector;
  private final int port;
  private final Thread thread;
  private final List<ClientConnection> connections = new CopyOnWriteArrayList<>();
  private final Queue<Runnable> tasks = new ConcurrentLinkedQueue<>();
  private final CompletableFuture<Void> stopped = new CompletableFuture<>();
  private volatile boolean closing;

  private Server(
      int port,
      Namespace namespace,
      Supplier<Access> access,
      @Nullable SSLContext tls,
      Resources sockets)
      throws IOException {
    this.namespace = namespace;
    this.access = access;
    this.tls = tls;
    this.sockets = sockets;
    this.listener = sockets.add(ServerSocketChannel.open());
    this.selector = sockets.add(Selector.open());
    listener.setOption(StandardSocketOptions.SO_REUSEADDR, true);
    InetAddress loopback = InetAddress.getByAddress(new byte[] {127, 0, 0, 1});
    listener.bind(new InetSocketAddress(loopback, port), 1024);
    listener.configureBlocking(false).register(selector, SelectionKey.OP_ACCEPT);
    this.port = listener.socket().getLocalPort();
    this.thread = new Thread(this::serve, "local-hub-" + this.port);
  }

  /** Starts serving. Each connection gets an {@link Access} of its own. */
  public static Server start(
      int port, Namespace namespace, Supplier<Access> access, @Nullable SSLContext tls)
      throws IOException {
    Resources sockets = new Resources();
    try {
      Server server = new Server(port, namespace, access, tls, sockets);
      server.thread.setDaemon(true);
      server.thread.start();
      return server;
    } catch (IOException e) {
      sockets.closeAfter(e);
      throw new IOException(
          String.format(
              "Cannot listen on %s:%s (%s). Stop what is using that port, or give another; port 0 picks a free one.",
              HOST, port, e.getMessage()),
          e);
    }
  }

  private void serve() {
    try (Resources toClose = sockets) {
      toClose.add(() -> disconnect(connection -> true));
      long wait = ServerLink.IDLE;
      while (!closing) {
        select(wait);
        for (Runnable task = tasks.poll(); task != null; task = tasks.poll()) {
          task.run();
        }
        wait = ServerLink.IDLE;
        for (ClientConnection connection : connections) {
          wait = Math.min(wait, connection.work());
        }
        disconnect(ClientConnection::finished);
      }
    } catch (IOException e) {
      throw new UncheckedIOException("The local hub on port " + port + " stopped.", e);
    } finally {
      closing = true;
      stopped.complete(null);
    }
  }

  private void select(long waitMillis) throws IOException {
    if (waitMillis == 0) {
      selector.selectNow();
    } else {
      selector.select(Math.min(waitMillis, Integer.MAX_VALUE));
    }
    for (SelectionKey key : selector.selectedKeys()) {
      if (key.isAcceptable()) {
        accept();
      } else if (key.isReadable()) {
        ((ClientConnection) key.attachment()).read();
      }
    }
    selector.selectedKeys().clear();
  }

  private void accept() throws IOException {
    for (SocketChannel socket = listener.accept(); socket != null; socket = listener.accept()) {
      socket.setOption(StandardSocketOptions.TCP_NODELAY, true);
      SelectionKey key = socket.configureBlocking(false).register(selector, SelectionKey.OP_READ);
      ClientConnection connection =
          new ClientConnection(socket, key, new Links(namespace, access.get()), tls);
      key.attach(connection);
      connections.add(connection);
    }
  }

  private void disconnect(Predicate<ClientConnection> which) {
    for (ClientConnection connection : connections.toArray(new ClientConnection[0])) {
      if (which.test(connection)) {
        try {
          connection.close();
        } catch (IOException e) {
          throw new UncheckedIOException("Cannot close a connection to port " + port + ".", e);
        } finally {
          connections.remove(connection);
        }
      }
    }
  }

  /** Runs a task on the server's thread and waits for it. */
  public void run(Runnable task) {
    requireRunning();
    CompletableFuture<Void> done = CompletableFuture.runAsync(task, tasks::add);
    wake();
    // Only a stop can leave the task unfinished, and then its turn never comes.
    CompletableFuture.anyOf(done, stopped).join();
    if (!done.isDone()) {
      requireRunning();
    }
  }

  public void requireRunning() {
    if (closing) {
      throw new IllegalStateException("The local hub on port " + port + " is closed.");
    }
  }

  /** Has the links look for new events. */
  public void wake() {
    selector.wakeup();
  }

  public void dropConnections() {
    run(() -> disconnect(connection -> true));
  }

  public void dropLinks(EventHub hub) {
    run(() -> connections.forEach(connection -> connection.dropLinks(hub)));
  }

  public int openConnections() {
    return connections.size();
  }

  public boolean speaksTls() {
    return tls != null;
  }

  public int port() {
    return port;
  }

  /** Returns once the port is free and the thread has ended, even if interrupted. */
  @Override
  public void close() {
    if (!closing) {
      closing = true;
      wake();
    }
    boolean interrupted = false;
    while (thread.isAlive()) {
      try {
        thread.join();
      } catch (InterruptedException e) {
        interrupted = true;
      }
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }
}
