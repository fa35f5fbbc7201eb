package io.hubbeam.eventhubs.legacy.internal;

import com.microsoft.azure.eventhubs.EventHubClient;
import com.microsoft.azure.eventhubs.RetryPolicy;
import com.microsoft.azure.eventhubs.TransportType;
import com.microsoft.azure.eventhubs.impl.DispatchHandler;
import com.microsoft.azure.eventhubs.impl.EventHubClientImpl;
import com.microsoft.azure.eventhubs.impl.MessagingFactory;
import com.microsoft.azure.eventhubs.impl.MessagingFactory.MessagingFactoryBuilder;
import com.microsoft.azure.eventhubs.impl.ReactorHandler;
import io.hubbeam.delivery.spi.Daemons;
import io.hubbeam.eventhubs.spi.ConnectionString;
import io.hubbeam.eventhubs.spi.HubAddress;
import io.hubbeam.eventhubs.spi.amqp.SharedConnection;
import io.hubbeam.eventhubs.spi.amqp.WebSockets;
import java.io.IOException;
import java.lang.reflect.Method;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import java.util.function.Function;
import org.apache.qpid.proton.reactor.Reactor;

/**
 * One connection of the old client, put together from its {@code impl} package: the public one
 * knows only ports 5671 and 443, and reconnects in silence.
 *
 * <p>Every call into the client runs on this connection's threads. Its I/O loop is woken through a
 * pipe, which an interrupted caller would close for every user.
 */
final class LegacyConnection extends SharedConnection {
  private static final Duration GOODBYE = Duration.ofSeconds(1);

  private final Duration deadline;
  private final LinkRouter router = new LinkRouter();
  private final CompletableFuture<MessagingFactory> factory = new CompletableFuture<>();
  private final CompletableFuture<EventHubClient> client;
  private final CompletableFuture<Void> halt = new CompletableFuture<>();

  /** The I/O loop keeps one busy. Work that comes after the end has no one waiting for it. */
  private final ScheduledThreadPoolExecutor threads =
      new ScheduledThreadPoolExecutor(
          2, Daemons.named("hubbeam-legacy-client"), new ThreadPoolExecutor.DiscardPolicy());

  private LegacyConnection(String hubName, Duration deadline) {
    this.deadline = deadline;
    threads.setRemoveOnCancelPolicy(true);
    threads.setExecuteExistingDelayedTasksAfterShutdownPolicy(false);
    client = managementClient(hubName, threads, factory);
  }

  /** Starts to connect, and returns at once. */
  static LegacyConnection open(HubAddress address, Duration deadline) {
    ConnectionString settings = WebSockets.settings(address);
    LegacyConnection connection = new LegacyConnection(address.hubName(), deadline);
    connection.threads.execute(() -> connection.connect(address, settings));
    return connection;
  }

  private void connect(HubAddress address, ConnectionString settings) {
    try {
      MessagingFactoryBuilder builder =
          new MessagingFactoryBuilder(
                  settings.host(), new Tokens(settings, address.identity()), threads)
              // Its own timeouts come after ours, whose errors say more.
              .setOperationTimeout(deadline.plusSeconds(2))
              .setRetryPolicy(RetryPolicy.getNoRetry())
              .setTransportType(
                  settings.webSockets() ? TransportType.AMQP_WEB_SOCKETS : TransportType.AMQP)
              .setReactorFactory(reactors(settings));
      whenDone(builder.build(), factory::complete, this::lose);
    } catch (IOException | RuntimeException e) {
      ended(e);
    }
  }

  private MessagingFactory.ReactorFactory reactors(ConnectionString settings) {
    return new MessagingFactory.ReactorFactory() {
      @Override
      public Reactor create(ReactorHandler handler, int maxFrameSize, String name)
          throws IOException {
        IoLoop loop =
            new IoLoop(
                settings,
                maxFrameSize,
                halt,
                LegacyConnection.this::lose,
                LegacyConnection.this::ended);
        return loop.handledBy(handler, name, router);
      }
    };
  }

  @SuppressWarnings("unchecked")
  private static CompletableFuture<EventHubClient> managementClient(
      String hubName,
      ScheduledExecutorService threads,
      CompletableFuture<MessagingFactory> factory) {
    try {
      Method create =
          EventHubClientImpl.class.getDeclaredMethod(
              "create", String.class, ScheduledExecutorService.class, CompletableFuture.class);
      create.setAccessible(true);
      return (CompletableFuture<EventHubClient>) create.invoke(null, hubName, threads, factory);
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("The class path has another azure-eventhubs than 3.3.0", e);
    }
  }

  LinkRouter router() {
    return router;
  }

  /** Makes a request of the management node, which ends by the deadline. */
  <T> CompletableFuture<T> ask(Function<EventHubClient, CompletableFuture<T>> request) {
    return watch(then(client, request));
  }

  <T> CompletableFuture<T> call(Function<MessagingFactory, CompletableFuture<T>> call) {
    return then(factory, call);
  }

  <A, T> CompletableFuture<T> then(
      CompletableFuture<A> first, Function<A, CompletableFuture<T>> next) {
    return first.thenComposeAsync(next, threads);
  }

  /** The result of a call, or else the loss of the connection, or a timeout at the deadline. */
  <T> CompletableFuture<T> watch(CompletableFuture<T> call) {
    CompletableFuture<T> result = new CompletableFuture<>();
    Consumer<Throwable> user = result::completeExceptionally;
    if (join(user)) {
      Future<?> timer = after(deadline, () -> user.accept(new TimeoutException()));
      whenDone(call, result::complete, failure -> user.accept(LegacyErrors.translate(failure)));
      Runnable done =
          () -> {
            timer.cancel(false);
            leave(user);
          };
      whenDone(result, value -> done.run(), failure -> done.run());
    }
    return result;
  }

  /** Runs a task on the I/O loop, without blocking. */
  void onLoop(Runnable task) {
    DispatchHandler handler =
        new DispatchHandler() {
          @Override
          public void onEvent() {
            task.run();
          }
        };
    threads.execute(
        () -> {
          try {
            factory.join().scheduleOnReactorThread(handler);
          } catch (IOException | RejectedExecutionException e) {
            lose(e);
          }
        });
  }

  private void lose(Throwable cause) {
    halt.complete(null);
    close(LegacyErrors.translate(cause));
  }

  /** The loop has stopped and freed its socket, or never began. */
  private void ended(Throwable cause) {
    lose(cause);
    threads.shutdown();
  }

  @Override
  protected void disconnect() {
    Runnable stop = () -> halt.complete(null);
    if (factory.isDone() && !halt.isDone()) {
      whenDone(call(open -> open.close()), closed -> stop.run(), failure -> stop.run());
      Future<?> unused = after(GOODBYE, stop);
    } else {
      stop.run();
    }
  }

  private Future<?> after(Duration delay, Runnable task) {
    return threads.schedule(task, delay.toMillis(), TimeUnit.MILLISECONDS);
  }

  private static <T> void whenDone(
      CompletableFuture<T> future, Consumer<T> onValue, Consumer<Throwable> onFailure) {
    Future<?> unused =
        future.whenComplete(
            (value, failure) -> {
              if (failure == null) {
                onValue.accept(value);
              } else {
                onFailure.accept(failure);
              }
            });
  }
}
