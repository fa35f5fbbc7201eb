package io.hubbeam.delivery.spi.fetch.hub;

import com.google.auto.value.AutoValue;
import io.hubbeam.delivery.spi.confirm.progress.HubIdentity;
import java.time.Instant;
import java.util.List;

/** What a hub says of itself. */
@AutoValue
public abstract class HubInfo {
  public static HubInfo of(String name, Instant createdAt, List<String> partitions) {
    return new AutoValue_HubInfo(name, createdAt, partitions);
  }

  public abstract String name();

  public abstract Instant createdAt();

  public abstract List<String> partitions();

  public final HubIdentity identity() {
    return HubIdentity.of(name(), createdAt());
  }
}
