package io.hubbeam.storage.spi;

import java.time.Instant;

/** What a folder knows of a file without reading it. */
public final class FileFacts {
  public final String name;
  public final long size;
  public final Instant modified;

  public FileFacts(String name, long size, Instant modified) {
    this.name = name;
    this.size = size;
    this.modified = modified;
  }
}
