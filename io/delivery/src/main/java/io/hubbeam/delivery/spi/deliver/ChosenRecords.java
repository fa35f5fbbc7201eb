package io.hubbeam.delivery.spi.deliver;

import io.hubbeam.model.Event;
import io.hubbeam.model.spi.Yield;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.RandomAccess;

/** Some records of a list of events. Each is made on access, so that packed events stay packed. */
final class ChosenRecords extends AbstractList<Event> implements RandomAccess {
  private final List<Event> events;
  private final List<Yield> yields = new ArrayList<>();

  /** For each record, its event's place and its own index. */
  private int[] places = new int[16];

  ChosenRecords(List<Event> events) {
    this.events = events;
  }

  void choose(int event, Yield made, int index) {
    int at = 2 * size();
    places = at < places.length ? places : Arrays.copyOf(places, 2 * at);
    places[at] = event;
    places[at + 1] = index;
    yields.add(made);
  }

  @Override
  public Event get(int i) {
    return yields.get(i).recordOf(events.get(places[2 * i]), places[2 * i + 1]);
  }

  @Override
  public int size() {
    return yields.size();
  }
}
