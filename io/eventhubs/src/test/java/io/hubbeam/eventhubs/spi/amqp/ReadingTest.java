package io.hubbeam.eventhubs.spi.amqp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import io.hubbeam.delivery.spi.fetch.hub.HubClient.Link;
import io.hubbeam.delivery.spi.fetch.hub.HubInfo;
import io.hubbeam.delivery.spi.fetch.hub.PartitionInfo;
import io.hubbeam.eventhubs.spi.LocalHubTestBase;
import io.hubbeam.model.BodyType;
import io.hubbeam.model.Event;
import java.lang.ref.WeakReference;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.IntStream;
import org.apache.qpid.proton.amqp.Binary;
import org.apache.qpid.proton.amqp.Symbol;
import org.apache.qpid.proton.amqp.messaging.AmqpSequence;
import org.apache.qpid.proton.amqp.messaging.AmqpValue;
import org.apache.qpid.proton.amqp.messaging.ApplicationProperties;
import org.apache.qpid.proton.amqp.messaging.Data;
import org.apache.qpid.proton.amqp.messaging.MessageAnnotations;
import org.apache.qpid.proton.message.Message;
import org.junit.jupiter.api.Test;

class ReadingTest extends LocalHubTestBase {
  private static final Instant NOON = Instant.parse("2026-03-01T12:00:00.123Z");

  @Test
  void describesUnusedTrimmedAndExpiredPartitions() {
    fill(1, 5);
    fill(2, 5);
    fill(3, 4);
    hub.append(3, utf8("last"), NOON);
    hub.expire(1, 2);
    hub.expire(2, 5);

    HubInfo info = client.describe();
    List<PartitionInfo> partitions = client.describe(List.of("3", "0", "2", "1"));

    assertThat(info.name()).isEqualTo("items");
    assertThat(info.partitions()).containsExactly("0", "1", "2", "3");
    assertThat(partitions)
        .extracting(PartitionInfo::id, PartitionInfo::begin, PartitionInfo::end)
        .containsExactly(
            tuple("3", 0L, 5L), tuple("0", 0L, 0L), tuple("2", 5L, 5L), tuple("1", 2L, 5L));
    assertThat(partitions.get(0).lastEnqueuedTime()).isEqualTo(NOON);
  }

  @Test
  void describesMorePartitionsThanOneBurstInOrder() {
    hub.addPartitions(56);
    List<String> ids = IntStream.range(0, 60).mapToObj(i -> Integer.toString(59 - i)).toList();

    assertThat(client.describe(ids)).extracting(PartitionInfo::id).isEqualTo(ids);
  }

  @Test
  void givesAllThatTheHubStored() {
    Message message = Message.Factory.create();
    message.setSubject("kept");
    message.setDurable(true);
    message.setMessageAnnotations(
        new MessageAnnotations(Map.of(Symbol.valueOf("x-opt-partition-key"), "anahtar ı")));
    message.setApplicationProperties(new ApplicationProperties(Map.of("n", 7)));
    message.setBody(new Data(new Binary(utf8("<body>"), 1, 4)));
    fill(2, 1);
    hub.appendMessage(2, message);

    assertThat(take(client.open("2", 1, 1), 1))
        .containsExactly(
            Event.builder()
                .partition("2")
                .sequenceNumber(1)
                .offset(hub.events(2).get(1).offset())
                .enqueuedTime(hub.events(2).get(1).enqueuedTime())
                .partitionKey("anahtar ı")
                .properties(Map.of("n", 7L))
                .systemProperties(Map.of("subject", "kept"))
                .body(utf8("body"))
                .build());
  }

  @Test
  void keepsEmptyLargeValueAndSequenceBodies() {
    byte[] large = new byte[1_040_000];
    new Random(1).nextBytes(large);
    hub.append(0, new byte[0]);
    hub.append(0, large);
    for (var body : List.of(new AmqpValue("değer"), new AmqpSequence(List.of(1, "a")))) {
      hub.appendMessage(0, Message.Factory.create(null, null, null, null, null, body, null));
    }

    assertThat(take(client.open("0", 0, 4), 4))
        .extracting(Event::bodyType, Event::body)
        .containsExactly(
            tuple(BodyType.DATA, new byte[0]),
            tuple(BodyType.DATA, large),
            tuple(BodyType.VALUE, utf8("değer")),
            tuple(BodyType.SEQUENCE_JSON, utf8("[1,\"a\"]")));
  }

  @Test
  void startsAtTheOldestEventIfTheOneAskedForHasExpired() {
    fill(0, 6);
    hub.expire(0, 4);

    assertThat(numbers(take(client.open("0", 1, 5), 2))).containsExactly(4L, 5L);
  }

  @Test
  void startsAfterATime() {
    hub.append(0, utf8("at"), NOON);
    try (Link link = client.openAfter("0", NOON)) {
      assertThat(link.receive(Duration.ofMillis(20))).isEmpty();
      hub.append(0, utf8("after"), NOON.plusMillis(1));

      assertThat(take(link, 1)).extracting(Event::bodyAsString).containsExactly("after");
    }
  }

  @Test
  void asksForNoMoreThanExpectedUntilMoreAreTaken() {
    fill(0, 9000);
    try (Link link = client.open("0", 0, 3000)) {
      assertThat(numbers(take(link, 3000))).isEqualTo(range(0, 3000));
      client.describe();
      assertThat(hub.eventsDelivered()).isEqualTo(3000);

      assertThat(numbers(take(link, 6000))).isEqualTo(range(3000, 9000));
    }
  }

  @Test
  void readsFarAheadOnlyWhenAskedTo() {
    fill(0, 20_000);
    try (Link link = client.open("0", 0, 20_000)) {
      eventually(() -> hub.eventsDelivered() > 1500);
      client.describe();
      assertThat(hub.eventsDelivered()).isLessThanOrEqualTo(2000);
      assertThat(link.receive(PATIENCE)).isNotEmpty();
    }
    long before = hub.eventsDelivered();
    try (Link link = client.open("0", 0, 20_000, true)) {
      eventually(() -> hub.eventsDelivered() > before + 11_000);
      assertThat(numbers(take(link, 20_000))).isEqualTo(range(0, 20_000));
    }
  }

  @Test
  void aFirstCreditForManyEventsBringsFewLargeOnes() {
    byte[] megabyte = new byte[1_000_000];
    for (int i = 0; i < 60; i++) {
      hub.append(0, megabyte);
    }
    try (Link link = client.open("0", 0, 20_000, true)) {
      eventually(() -> hub.eventsDelivered() >= 30);
      try (Link other = client.open("0", 0, 60)) {
        take(other, 60);
      }

      List<Event> events = new ArrayList<>(link.receive(PATIENCE));

      assertThat(events).hasSizeBetween(1, Inbox.MAX_BYTES / megabyte.length + 1);
      events.addAll(take(link, 60 - events.size()));
      assertThat(numbers(events)).isEqualTo(range(0, 60));
    }
  }

  @Test
  void aLinkThatReadsFarAheadHoldsLittleOfLargeEvents() {
    fill(0, 100);
    try (Link link = client.open("0", 0, 20_000, true)) {
      take(link, 100);
      byte[] megabyte = new byte[1_000_000];
      for (int i = 0; i < 120; i++) {
        hub.append(0, megabyte);
      }
      eventually(() -> hub.eventsDelivered() >= 130);
      try (Link other = client.open("0", 100, 120)) {
        take(other, 120);
      }

      List<Event> events = new ArrayList<>(link.receive(PATIENCE));

      assertThat(events).hasSizeBetween(1, 3 * Inbox.MAX_BYTES / megabyte.length);
      events.addAll(take(link, 120 - events.size()));
      assertThat(numbers(events)).isEqualTo(range(100, 220));
    }
  }

  @Test
  void passesOnRepeats() {
    fill(0, 3);
    try (Link link = client.open("0", 0, 3)) {
      take(link, 3);
      hub.repeat(0, 2);
      fill(0, 1);

      assertThat(numbers(take(link, 3))).containsExactly(1L, 2L, 3L);
    }
  }

  @Test
  void holdsLittleWhenSmallEventsGiveWayToLargeOnesAndHoldsUpNoOtherLink() {
    fill(0, 100);
    try (Link slow = client.open("0", 0, 10_000)) {
      take(slow, 100);
      byte[] megabyte = new byte[1_000_000];
      for (int i = 0; i < 80; i++) {
        hub.append(0, megabyte);
      }
      eventually(() -> hub.eventsDelivered() >= 130);

      // Sixty more megabytes go by on the same connection, while the first link is left unread.
      try (Link other = client.open("0", 100, 60)) {
        assertThat(numbers(take(other, 60))).isEqualTo(range(100, 160));
      }

      List<Event> events = new ArrayList<>(slow.receive(PATIENCE));
      assertThat(events).hasSizeBetween(1, Inbox.MAX_BYTES / megabyte.length);
      events.addAll(take(slow, 80 - events.size()));
      assertThat(numbers(events)).isEqualTo(range(100, 180));
    }
  }

  @Test
  void closingFreesTheSlotAndTheMemoryWithManyThreadsAtWork() {
    fill(0, 3000);
    ExecutorService threads = Executors.newFixedThreadPool(5);
    List<CompletableFuture<WeakReference<Link>>> reads =
        IntStream.range(0, 500)
            .mapToObj(from -> CompletableFuture.supplyAsync(() -> readAndClose(from), threads))
            .toList();
    threads.shutdown();
    List<WeakReference<Link>> links = reads.stream().map(CompletableFuture::join).toList();

    eventually(() -> hub.openReaders() == 0);
    assertThat(hub.readersOpened()).isEqualTo(500);
    eventually(
        () -> {
          System.gc();
          return links.stream().allMatch(link -> link.get() == null);
        });
  }

  private WeakReference<Link> readAndClose(long from) {
    try (Link link = client.open("0", from, 100)) {
      assertThat(link.receive(PATIENCE).get(0).sequenceNumber()).isEqualTo(from);
      return new WeakReference<>(link);
    }
  }
}
