package io.hubbeam.cli.internal.live;

import io.hubbeam.cli.internal.terminal.TerminalScreen;
import io.hubbeam.delivery.spi.fetch.hub.HubUnavailableException;
import io.hubbeam.model.spi.Times;
import java.time.Duration;
import java.util.function.BooleanSupplier;

/** Repeats a step for as long as someone is reading, and waits out a hub that is unavailable. */
final class Outages {
  private static final Duration PAUSE = Duration.ofSeconds(1);

  private Outages() {}

  static void repeat(Runnable step, BooleanSupplier wanted, TerminalScreen screen) {
    boolean down = false;
    while (wanted.getAsBoolean()) {
      try {
        step.run();
        if (down) {
          screen.tell("The hub answers again.");
        }
        down = false;
      } catch (HubUnavailableException e) {
        if (!down) {
          screen.tell(e.getMessage() + " Trying again until it answers.");
        }
        down = true;
        Times.pause(PAUSE);
      }
    }
  }
}
