package io.hubbeam.cli.internal.flags;

import io.hubbeam.delivery.spi.ReadSettings;
import io.hubbeam.delivery.spi.fetch.hub.HubEndpoint;
import io.hubbeam.eventhubs.OnDataLoss;
import io.hubbeam.model.SettingsException;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that say how the hub is read. */
public final class ReadFlags {
  private static final Duration SHORTEST_INTERVAL = Duration.ofMillis(100);

  @Option(names = "--consumer-group", paramLabel = "NAME", description = "Default: $Default.")
  public String consumerGroup = "$Default";

  @Option(
      names = "--batch-interval-in-seconds",
      paramLabel = "N",
      description = "How often output is cut, and the default window. Default: 10.")
  BigDecimal intervalSeconds = BigDecimal.TEN;

  @Option(
      names = "--max-rate",
      paramLabel = "N",
      description = "Events per partition per second. Default: no cap.")
  @Nullable Long maxRate;

  @Option(
      names = "--on-data-loss",
      paramLabel = "WHAT",
      description = "When events expire unread: fail (default), or continue after recording a gap.")
  OnDataLoss onDataLoss = OnDataLoss.FAIL;

  @Option(
      names = "--clock-allowance",
      paramLabel = "DURATION",
      description = "How far the hub's clock may be behind. Windows wait this long. Default: 5s.")
  Duration clockAllowance = ReadSettings.DEFAULT_CLOCK_ALLOWANCE;

  @Option(
      names = "--stall-timeout",
      paramLabel = "DURATION",
      description = "Reopen a link that owes events and is silent for this long. Default: 10s.")
  Duration stallTimeout = ReadSettings.DEFAULT_STALL_TIMEOUT;

  @Option(
      names = "--outage-timeout",
      paramLabel = "DURATION",
      description =
          "Fail when the hub, an output or the checkpoint is unavailable for this long. Default: 30m.")
  Duration outageTimeout = ReadSettings.DEFAULT_OUTAGE_TIMEOUT;

  private Duration interval() {
    Duration interval = Duration.ofMillis(intervalSeconds.movePointRight(3).longValue());
    if (interval.compareTo(SHORTEST_INTERVAL) < 0) {
      throw new SettingsException(
          "--batch-interval-in-seconds must be at least 0.1, not " + intervalSeconds + ".");
    }
    return interval;
  }

  public ReadSettings.Builder settings(List<? extends HubEndpoint> hubs) {
    if (maxRate != null) {
      Converters.atLeast(1, "--max-rate", maxRate);
    }
    if (stallTimeout.getSeconds() < 1) {
      throw new SettingsException("--stall-timeout must be at least 1s.");
    }
    return ReadSettings.builder(hubs)
        .interval(interval())
        .maxRate(maxRate)
        .onDataLoss(onDataLoss)
        .clockAllowance(clockAllowance)
        .stallTimeout(stallTimeout)
        .outageTimeout(outageTimeout);
  }
}
