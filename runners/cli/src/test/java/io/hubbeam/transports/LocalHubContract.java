package io.hubbeam.transports;

import static org.assertj.core.api.Assertions.assertThat;

import io.hubbeam.auth.spi.Secret;
import io.hubbeam.auth.spi.entra.Identity;
import io.hubbeam.delivery.spi.fetch.hub.HubClient;
import io.hubbeam.delivery.spi.fetch.hub.HubClient.Link;
import io.hubbeam.delivery.spi.fetch.hub.JoinedClient;
import io.hubbeam.eventhubs.Transport;
import io.hubbeam.eventhubs.spi.HubAddress;
import io.hubbeam.eventhubs.spi.HubLogin;
import io.hubbeam.fixtures.TokenServer;
import io.hubbeam.localhub.Hub;
import io.hubbeam.localhub.LocalHub;
import io.hubbeam.localhub.Right;
import java.io.IOException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.qpid.proton.amqp.Binary;
import org.apache.qpid.proton.amqp.Symbol;
import org.apache.qpid.proton.amqp.messaging.Data;
import org.apache.qpid.proton.amqp.messaging.MessageAnnotations;
import org.apache.qpid.proton.message.Message;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** The contract against the local hub, with the faults that only AMQP has. */
abstract class LocalHubContract extends HubClientContract {
  final TokenServer tokens = new TokenServer();
  LocalHub server;
  Hub hub;
  private LocalHub.Builder settings;

  LocalHubContract() throws IOException {}

  abstract Transport transport();

  @Override
  protected void create(int partitions) throws IOException {
    settings =
        LocalHub.builder()
            .hub(name, partitions)
            .key("cm9vdC1rZXk=")
            .policy("send", "c2VuZA==", Right.SEND)
            .bearerKey(tokens.signingKey)
            .consumerGroups("$Default");
    server = settings.start();
    hub = server.hub(name);
  }

  @AfterEach
  void stopServers() {
    server.close();
    tokens.close();
  }

  @Override
  protected HubAddress address(String hubName) {
    return address(server.connectionString(), hubName, "$Default");
  }

  HubAddress address(String connectionString, String hubName, String group) {
    return transport().address(HubLogin.of(Secret.literal(connectionString)), hubName, group);
  }

  @Override
  protected HubAddress addressWithKey(String wrongKey) {
    return address(server.connectionString().replace(server.key(), wrongKey), name, "$Default");
  }

  @Override
  protected void append(int partition, List<Sent> events) {
    for (Sent event : events) {
      Message message = Message.Factory.create();
      message.setBody(new Data(new Binary(event.bytes())));
      if (event.key() != null) {
        message.setMessageAnnotations(
            new MessageAnnotations(Map.of(Symbol.valueOf("x-opt-partition-key"), event.key())));
      }
      hub.setClock(Clock.fixed(event.time(), ZoneOffset.UTC));
      hub.appendMessage(partition, message);
    }
    hub.setClock(Clock.systemUTC());
  }

  @Override
  protected void expire(int partition, long beforeSequenceNumber) {
    hub.expire(partition, beforeSequenceNumber);
  }

  @Override
  protected void addPartitions(int more) {
    hub.addPartitions(more);
  }

  void reconnect(HubAddress address) {
    client.close();
    client = address.connect();
  }

  @Test
  void keepsAnnotationsAndTheMessagesOwnFields() {
    Message message = Message.Factory.create();
    message.setBody(new Data(new Binary(new byte[] {1})));
    message.setMessageAnnotations(
        new MessageAnnotations(Map.of(Symbol.valueOf("iothub-connection-device-id"), "pump-1")));
    message.setMessageId("m-1");
    message.setContentType("application/json");
    hub.appendMessage(0, message);

    try (Link link = client.open("0", 0, 1)) {
      assertThat(take(link, 1).get(0).systemProperties())
          .isEqualTo(
              Map.of(
                  "iothub-connection-device-id",
                  "pump-1",
                  "message-id",
                  "m-1",
                  "content-type",
                  "application/json"));
    }
  }

  @Test
  void aStalledPartitionHoldsUpNoOtherAndGoesOnLater() throws Exception {
    fill(0, 5);
    fill(1, 5);
    hub.stall(0);
    try (Link stalled = client.open("0", 0, 5)) {
      assertReads(1, 0, 5);
      assertThat(stalled.receive(Duration.ofMillis(20))).isEmpty();

      hub.resume(0);
      assertAreSent(take(stalled, 5), 0, 0, 5);
    }
  }

  @Test
  void aDroppedLinkGivesItsEventsAndThenStaysFailed() throws Exception {
    fill(0, 500);
    hub.dropLinksAfter(0, 300);
    try (Link link = client.open("0", 0, 500)) {
      eventually(() -> hub.eventsDelivered() == 300 && hub.openReaders() == 0);

      assertAreSent(take(link, 300), 0, 0, 300);
      passing(() -> link.receive(PATIENCE)).hasMessageContaining("detached by the server");
      passing(() -> link.receive(PATIENCE));
    }
    assertThat(hub.readersOpened()).isEqualTo(1);
    assertReads(0, 300, 500);
  }

  @Test
  void anOutageIsAnErrorAndTheSameClientWorksAfterTheRestart() throws Exception {
    fill(0, 1);
    int port = server.port();
    try (Link link = client.open("0", 0, 2)) {
      take(link, 1);
      server.close();
      passing(() -> link.receive(PATIENCE));
    }
    // The first call may still find the connection that is ending.
    passing(client::describe);
    passing(client::describe).hasMessageContaining("connection refused");

    server = settings.port(port).start();
    hub = server.hub(name);
    fill(1, 3);
    assertReads(1, 0, 3);
  }

  @Test
  void repeatsArePassedOnAsTheyCome() throws Exception {
    fill(0, 10);
    try (Link link = client.open("0", 0, 20)) {
      take(link, 10);
      hub.repeat(0, 3);

      assertAreSent(take(link, 3), 0, 7, 10);
      fill(0, 1);
      assertAreSent(take(link, 1), 0, 10, 11);
    }
  }

  @Test
  void aSixthReaderIsRefusedUntilOneLeaves() throws Exception {
    fill(0, 1);
    List<Link> five = Stream.generate(() -> client.open("0", 0, 2)).limit(5).toList();

    passing(() -> client.open("0", 0, 1)).hasMessageContaining("too many readers");
    fill(0, 1);
    assertAreSent(take(five.get(0), 2), 0, 0, 2);
    five.get(0).close();
    eventually(() -> hub.openReaders() == 4);
    assertReads(0, 1, 2);
  }

  @Test
  void theTimeIsTheHubsClockAndCostsOneEvent() throws Exception {
    assertThat(client.time()).isNull();
    fill(0, 3);
    expire(0, 3);
    assertThat(client.time()).isNull();

    fill(1, 50);
    Instant before = Instant.now().truncatedTo(ChronoUnit.MILLIS);
    assertThat(client.time()).isBetween(before, Instant.now());
    assertThat(hub.eventsDelivered()).isEqualTo(1);
    eventually(() -> hub.openReaders() == 0);
  }

  @Test
  void aStallOrARefusalGivesNoTimeAndKeepsTheConnection() throws Exception {
    fill(0, 1);
    List<Link> four = Stream.generate(() -> client.open("0", 0, 2)).limit(4).toList();
    hub.stall(0);
    assertThat(client.time()).isNull();
    hub.resume(0);

    Link fifth = client.open("0", 0, 2);
    assertThat(client.time()).isNull();
    fifth.close();
    eventually(() -> hub.openReaders() == 4);

    assertThat(client.time()).isNotNull();
    assertThat(server.openConnections()).isEqualTo(1);
    assertAreSent(take(four.get(0), 1), 0, 0, 1);
  }

  @Test
  void joinedHubsTellTheTimeIfOneOfThemDoes() throws Exception {
    try (LocalHub idle = LocalHub.builder().hub("idle", 1).start();
        HubClient joined =
            JoinedClient.borrow(
                List.of(address(idle.connectionString(), "idle", "$Default"), address(name)))) {
      assertThat(joined.time()).isNull();
      fill(0, 1);
      Instant before = Instant.now().truncatedTo(ChronoUnit.MILLIS);
      assertThat(joined.time()).isBetween(before, Instant.now());
    }
  }

  @Test
  void throttlingIsReportedAndNotRetried() throws Exception {
    fill(0, 1);
    hub.throttle(2);

    passing(client::describe).hasMessageContaining("the hub is busy");
    passing(() -> client.open("0", 0, 1)).hasMessageContaining("the hub is busy");
    assertReads(0, 0, 1);
  }

  @Test
  void refusalsLastAndSayWhatToDo() {
    lasting(() -> client.open("0", 0, 1)).hasMessageContaining("the hub refuses that position");
    lasting(() -> client.describe(List.of("9"))).hasMessageContaining("describe partition 9");
    reconnect(address(server.connectionString(), name, "audit"));
    lasting(() -> client.open("0", 0, 1)).hasMessageContaining("group \"audit\" does not exist");
    reconnect(address(server.connectionString("send"), name, "$Default"));
    lasting(() -> client.open("0", 0, 1)).hasMessageContaining("has the Listen right");
    reconnect(addressWithKey("d3Jvbmc="));
    lasting(() -> client.open("0", 0, 1)).hasMessageContaining("Check the policy's name and key");
  }

  @Test
  void anEntraIdentityLogsInAndItsFailuresAreToldApart() throws Exception {
    fill(0, 2);
    logInWithEntra();
    assertThat(client.describe().name()).isEqualTo(name);
    assertReads(0, 0, 2);

    tokens.answer(401, "{\"error\":\"invalid_client\"}");
    logInWithEntra();
    lasting(client::describe).hasMessageContaining("invalid_client");
    lasting(() -> client.open("0", 0, 1)).hasMessageContaining("invalid_client");
  }

  private void logInWithEntra() {
    // Tokens are cached by identity, so the second log-in is another's.
    Identity identity =
        tokens.issued().isEmpty()
            ? Identity.managed(tokens.clientId)
            : Identity.servicePrincipal(
                TokenServer.TENANT, tokens.clientId, Secret.literal(tokens.clientSecret));
    HubLogin login =
        HubLogin.withIdentity(Secret.literal("contoso"), identity.at(tokens.endpoint()))
            .atEmulator("127.0.0.1:" + server.port());
    reconnect(transport().address(login, name, "$Default"));
  }

  @Test
  void anInterruptedReaderDoesNotHarmTheOthers() throws Exception {
    fill(0, 1);
    Link interrupted = client.open("0", 0, 1);
    try (Link other = client.open("0", 0, 2)) {
      take(interrupted, 1);
      Thread.currentThread().interrupt();
      lasting(() -> interrupted.receive(PATIENCE)).hasMessageEndingWith("thread was interrupted.");
      interrupted.close();
      assertThat(Thread.interrupted()).isTrue();

      eventually(() -> hub.openReaders() == 1);
      fill(0, 1);
      assertAreSent(take(other, 2), 0, 0, 2);
    }
  }
}
