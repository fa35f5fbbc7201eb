package io.hubbeam.delivery.spi.deliver.tidy;

import java.time.Duration;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.BiPredicate;
import java.util.function.Consumer;
import java.util.function.ToLongFunction;

/** One run of {@code hubbeam compact}. */
public final class Compaction {
  /** What files are merged towards. */
  public static final long TARGET_BYTES = 128 << 20;

  /** A file of this size is left alone. */
  public static final long FULL_BYTES = TARGET_BYTES / 2;

  /** Folders and Hive tables are merged for the days before this. */
  public final LocalDate today;

  /** How long a query of a Hive table may go on reading where a partition was. */
  public final Duration grace;

  public final Consumer<String> report;

  public Compaction(LocalDate today, Duration grace, Consumer<String> report) {
    this.today = today;
    this.grace = grace;
    this.report = report;
  }

  /** Whether this names a day, as {@code dt=2026-01-31} does, that is to be merged. */
  public boolean isPast(String folder) {
    return folder.matches("dt=[0-9]{4}-[0-9]{2}-[0-9]{2}") && folder.compareTo("dt=" + today) < 0;
  }

  /** Cuts files, in their order, into the groups of two or more that each give one file. */
  public static <T> List<List<T>> bins(
      List<T> files, ToLongFunction<T> size, BiPredicate<T, T> mayFollow) {
    List<List<T>> bins = new ArrayList<>();
    List<T> bin = new ArrayList<>();
    long bytes = 0;
    for (T file : files) {
      long more = size.applyAsLong(file);
      if (bin.isEmpty()
          || bytes + more > TARGET_BYTES
          || more >= FULL_BYTES
          || size.applyAsLong(bin.get(0)) >= FULL_BYTES
          || !mayFollow.test(bin.get(bin.size() - 1), file)) {
        bin = new ArrayList<>();
        bins.add(bin);
        bytes = 0;
      }
      bin.add(file);
      bytes += more;
    }
    bins.removeIf(one -> one.size() < 2);
    return bins;
  }

  /** Tells of one day that is done. */
  public void tell(String day, long inputs, long outputs) {
    report.accept(
        String.format(Locale.ROOT, "%s: merged %,d files into %,d.", day, inputs, outputs));
  }
}
