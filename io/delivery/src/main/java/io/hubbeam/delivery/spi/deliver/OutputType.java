package io.hubbeam.delivery.spi.deliver;

import io.hubbeam.delivery.spi.deliver.readback.Contents;
import io.hubbeam.delivery.spi.deliver.readback.Viewpoint;
import io.hubbeam.delivery.spi.deliver.tidy.Compaction;
import io.hubbeam.model.HubbeamException;
import java.util.ServiceLoader;

/**
 * What is known of a kind of output from the ledger alone, which names only the kind and the
 * location. A module lists its types for {@link ServiceLoader}.
 */
public interface OutputType {
  /** A word such as {@code json}. Ledgers store it. */
  String kind();

  /** Whether it holds windows, and not events. */
  default boolean holdsWindows() {
    return false;
  }

  /** Whether there are events that it cannot take. */
  default boolean mayReject() {
    return true;
  }

  /** Finds what an output consists of, and changes nothing. Fails if it is out of reach. */
  default Contents open(String location, Viewpoint job) {
    throw new HubbeamException("An output of this kind cannot be read back.");
  }

  /** Merges the output's small files, and says whether it is of a kind that has any. */
  default boolean compact(String location, Compaction compaction) {
    return false;
  }

  /** The listed type, which has no login. An unlisted kind cannot be read back. */
  static OutputType of(String kind) {
    for (OutputType type :
        ServiceLoader.load(OutputType.class, OutputType.class.getClassLoader())) {
      if (type.kind().equals(kind)) {
        return type;
      }
    }
    return () -> kind;
  }
}
