package io.hubbeam.jdbc.internal;

import static java.util.stream.Collectors.toList;

import io.hubbeam.delivery.spi.deliver.Attempt;
import io.hubbeam.delivery.spi.deliver.Holdings;
import io.hubbeam.delivery.spi.deliver.Refused;
import io.hubbeam.model.spi.HubKey;
import io.hubbeam.model.spi.Spans;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/**
 * What a table holds of each single hub's partitions. The items are {@code partition <id>} for the
 * numbers that it has dealt with, {@code refused <id> <block>} for its dead letters, and {@code
 * revived <id>} for how many of those it has stored later. The first one's lock guards all three.
 */
final class EventProgress {
  static final String REFUSED = "refused ";
  static final String REVIVED = "revived ";

  private final ProgressTable items;

  /** The key of a job's hubs. */
  private final String hubs;

  EventProgress(ProgressTable items, String hubs) {
    this.items = items;
    this.hubs = hubs;
  }

  /** Locks a partition and returns what is held. It must come first in a transaction. */
  Spans lock(String id) throws SQLException {
    return items.lock(hubOf(id), ProgressTable.PARTITION + HubKey.ownId(id));
  }

  /** What is refused, at least among {@code numbers}. */
  Refused refusedIn(String id, Spans numbers) throws SQLException {
    List<Refused> blocks = new ArrayList<>();
    for (long first : Attempt.blocksOf(numbers).keySet()) {
      blocks.add(ProgressTable.parseRefused(items.read(hubOf(id), refusedItem(id, first))));
    }
    return Refused.union(blocks);
  }

  /** Of the {@code changed} numbers, those in {@code now} are refused from here on. */
  void save(String id, Spans held, Spans changed, Refused now, long revived) throws SQLException {
    items.put(hubOf(id), ProgressTable.PARTITION + HubKey.ownId(id), held);
    for (Map.Entry<Long, Spans> block : Attempt.blocksOf(changed).entrySet()) {
      items.putOrRemove(
          hubOf(id),
          refusedItem(id, block.getKey()),
          refusedIn(id, block.getValue()).replace(changed.within(block.getValue()), now));
    }
    if (revived > 0) {
      String item = REVIVED + HubKey.ownId(id);
      String before = items.read(hubOf(id), item);
      items.put(hubOf(id), item, revived + (before == null ? 0 : Long.parseLong(before)));
    }
  }

  /** {@code refused} gives {@link #allRefused} when it is needed. */
  Holdings holdings(Function<String, Refused> refused) throws SQLException {
    Holdings holdings = new Holdings(refused);
    for (ProgressTable.Item item : items.list(ProgressTable.PARTITION)) {
      idOf(item)
          .ifPresent(id -> holdings.add(id, ProgressTable.parse(item.content), Spans.NONE, 0));
    }
    for (ProgressTable.Item item : items.list(ProgressTable.CLEARED + ProgressTable.PARTITION)) {
      idOf(item)
          .ifPresent(id -> holdings.add(id, Spans.NONE, ProgressTable.parse(item.content), 0));
    }
    for (ProgressTable.Item item : items.list(REVIVED)) {
      idOf(item)
          .ifPresent(id -> holdings.add(id, Spans.NONE, Spans.NONE, Long.parseLong(item.content)));
    }
    return holdings;
  }

  Refused allRefused(String id) throws SQLException {
    return Refused.union(
        items.list(REFUSED + HubKey.ownId(id) + " ").stream()
            .filter(item -> item.hub.equals(hubOf(id)))
            .map(item -> ProgressTable.parseRefused(item.content))
            .collect(toList()));
  }

  /** Version 1 kept a job's hubs under one key, so a job on one of them did not see its rows. */
  void splitByHub(Session session) throws SQLException {
    for (ProgressTable.Item item : items.list(ProgressTable.PARTITION)) {
      if (HubKey.singles(item.hub).size() > 1) {
        EventProgress joined = new EventProgress(items, item.hub);
        Spans held = joined.lock(item.rest).plus(items.spans(item.hub, item.name));
        joined.save(item.rest, held, Spans.NONE, Refused.NONE, 0);
        items.remove(item.hub, item.name);
        session.commit();
      }
    }
  }

  /** The job's id for an item's partition, if it is of one of the job's hubs. */
  private Optional<String> idOf(ProgressTable.Item item) {
    int number = HubKey.singles(hubs).indexOf(HubKey.hubOf(item.hub, item.rest)) + 1;
    return number == 0
        ? Optional.empty()
        : Optional.of(HubKey.idOf(number, HubKey.ownId(item.rest)));
  }

  private String hubOf(String id) {
    return HubKey.hubOf(hubs, id);
  }

  private static String refusedItem(String id, long block) {
    return REFUSED + HubKey.ownId(id) + " " + block;
  }
}
