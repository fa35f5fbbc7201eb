package io.hubbeam.jdbc.internal;

import io.hubbeam.delivery.spi.deliver.Refused;
import io.hubbeam.model.spi.HubKey;
import io.hubbeam.model.spi.Spans;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Takes the dead letters of version 1, which only their files listed, into a table's progress. */
final class FormerLetters {
  private final Session session;
  private final Target target;
  private final String hubs;

  FormerLetters(Session session, Target target, String hubs) {
    this.session = session;
    this.target = target;
    this.hubs = hubs;
  }

  /** It commits, and may be repeated. */
  void adopt(Map<String, Spans> letters) throws SQLException {
    EventProgress progress = new EventProgress(target.progress(session), hubs);
    for (Map.Entry<String, Spans> some : letters.entrySet()) {
      String id = some.getKey();
      Spans held = progress.lock(id);
      Spans stored = storedAmong(id, some.getValue());
      // Those count as revived, so that their letters are withdrawn.
      progress.save(
          id,
          held.plus(some.getValue()),
          some.getValue(),
          Refused.of(some.getValue().minus(stored)),
          stored.size());
      session.commit();
    }
  }

  /** Another checkpoint may have stored an event since. Only a table with its number can tell. */
  private Spans storedAmong(String id, Spans numbers) throws SQLException {
    String partition = target.quoted("partition_id");
    String number = target.quoted("sequence_number");
    boolean otherHubs =
        target.progress(session).contributors().stream()
            .map(other -> HubKey.hubOf(other.hub(), id))
            .anyMatch(hub -> !hub.isEmpty() && !hub.equals(HubKey.hubOf(hubs, id)));
    if (partition == null || number == null || otherHubs || numbers.isEmpty()) {
      return Spans.NONE;
    }
    String sql =
        String.format(
            "SELECT %s FROM %s WHERE %s = ? AND %1$s >= ? AND %1$s < ?",
            number, target.table().sql(), partition);
    List<Long> stored = new ArrayList<>();
    try (PreparedStatement select = session.prepare(sql, id)) {
      select.setLong(2, numbers.hull().from());
      select.setLong(3, numbers.hull().until());
      select.setFetchSize(Inserter.MOST_ROWS);
      try (ResultSet rows = select.executeQuery()) {
        while (rows.next()) {
          if (numbers.contains(rows.getLong(1))) {
            stored.add(rows.getLong(1));
          }
        }
      }
    }
    return Spans.ofNumbers(stored);
  }
}
