package io.hubbeam.pipelines.spi.inspect.status;

import com.fasterxml.jackson.annotation.JsonAutoDetect;
import com.fasterxml.jackson.annotation.JsonValue;
import com.fasterxml.jackson.annotation.PropertyAccessor;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.SerializationFeature;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.datatype.jsr310.JavaTimeModule;
import io.hubbeam.model.spi.Range;
import java.io.UncheckedIOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A job at one moment. The fields are the JSON of {@code status --json}, which scripts rely on: add
 * to them, and change none. docs/reference/status.md says what each means. Null is "not known".
 */
public final class Status {
  private static final ObjectMapper MAPPER =
      JsonMapper.builder()
          .addModule(new JavaTimeModule())
          .visibility(PropertyAccessor.ALL, JsonAutoDetect.Visibility.NONE)
          .visibility(PropertyAccessor.FIELD, JsonAutoDetect.Visibility.ANY)
          .disable(SerializationFeature.WRITE_DATES_AS_TIMESTAMPS)
          .enable(JsonWriteFeature.ESCAPE_NON_ASCII)
          .build();

  final int version;
  final Instant at;
  final String checkpoint;
  State state = State.ABSENT;
  boolean running;
  String summary = "";
  final List<String> alerts = new ArrayList<>();
  final List<String> warnings = new ArrayList<>();
  final List<Problem> problems = new ArrayList<>();
  final List<String> hubs = new ArrayList<>();
  @Nullable String replay;
  long run;
  @Nullable Instant startedAt;
  @Nullable Instant heartbeatAt;
  StatusFile.@Nullable End end;
  StatusFile.@Nullable End previousEnd;
  long intervalSeconds;
  @Nullable Instant figuresAt;
  boolean hubAsked;
  long events;
  @Nullable Long eventsPerSecond;
  long lagEvents;
  @Nullable Long lagSeconds;
  @Nullable Long retentionSeconds;
  String retentionFrom = "unknown";
  @Nullable Long secondsLeft;
  @Nullable Long expiredEvents;
  @Nullable Instant watermark;
  @Nullable String watermarkHeldBy;
  long deadLetters;
  @Nullable Long leftOut;
  long gapEvents;
  long outputGapEvents;
  @Nullable Long windowDelaySeconds = 0L;
  long clockAheadSeconds;
  final List<Partition> partitions = new ArrayList<>();
  final List<Output> outputs = new ArrayList<>();
  final List<Point> history = new ArrayList<>();
  final List<DeadLetter> recentDeadLetters = new ArrayList<>();
  final List<String> notices = new ArrayList<>();

  Status(String checkpoint, Instant at) {
    this.version = 1;
    this.checkpoint = checkpoint;
    this.at = at;
  }

  /** Whether a job has ever begun on the checkpoint. */
  public boolean exists() {
    return state != State.ABSENT;
  }

  /** The thresholds that are passed. */
  public List<String> alerts() {
    return Collections.unmodifiableList(alerts);
  }

  /** Why the job is not healthy. Empty if it is. */
  public List<String> complaints() {
    List<String> complaints = new ArrayList<>();
    if (!running) {
      complaints.add(summary);
    }
    problems.forEach(problem -> complaints.add(problem.text));
    outputs.stream()
        .map(output -> output.refusing)
        .filter(Objects::nonNull)
        .forEach(complaints::add);
    complaints.addAll(alerts);
    return complaints;
  }

  /** One line of printable ASCII. */
  public String toJson() {
    try {
      return MAPPER.writeValueAsString(this).replace("\u007f", "\\u007F");
    } catch (JsonProcessingException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Whether the job runs, and if not, why. */
  enum State {
    RUNNING,
    STOPPED,
    FAILED,
    DEAD,
    UNKNOWN,
    ABSENT;

    @JsonValue
    String word() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  /** Something that holds a running job back. */
  static final class Problem {
    final String subject;
    final Instant since;
    final String text;

    Problem(String subject, Instant since, String text) {
      this.subject = subject;
      this.since = since;
      this.text = Texts.withoutSecrets(text);
    }
  }

  /** One partition. */
  static final class Partition {
    String id = "";
    String hub = "";
    long position;
    long end;
    long lagEvents;
    @Nullable Long lagSeconds;
    @Nullable Long secondsLeft;
    @Nullable Long expiredEvents;
    @Nullable Instant watermark;
    long gapEvents;
    final List<Range> gaps = new ArrayList<>();
    @Nullable String error;
  }

  /** One output. */
  static final class Output {
    String name = "";
    String kind = "";
    String location = "";
    String settings = "";
    boolean inUse;
    boolean failing;
    @Nullable Long events;
    @Nullable Instant publishedThrough;
    @Nullable String lastError;
    @Nullable Instant lastErrorAt;
    final List<StatusFile.Window> windows = new ArrayList<>();
    @Nullable String refusing;
    @Nullable Long windowDelaySeconds;
    @Nullable Instant overdueSince;
    @Nullable Long partialWindows;
    final List<WindowRun> partial = new ArrayList<>();
    long gapEvents;
    final List<Gap> gaps = new ArrayList<>();
  }

  /** Neighbouring windows, from the start of the first to the end of the last. */
  static final class WindowRun {
    final Instant start;
    final Instant end;
    final long windows;

    WindowRun(Instant start, Instant end, long windows) {
      this.start = start;
      this.end = end;
      this.windows = windows;
    }
  }

  /** Events that one output lacks, and that the hub no longer had. */
  static final class Gap {
    final String partition;
    final long from;
    final long until;

    Gap(String partition, Range numbers) {
      this.partition = partition;
      this.from = numbers.from();
      this.until = numbers.until();
    }
  }

  /** A point of the charts. */
  static final class Point {
    final Instant at;
    @Nullable Long storedPerSecond;
    @Nullable Long arrivedPerSecond;
    long lagEvents;
    @Nullable Long lagSeconds;

    Point(Instant at) {
      this.at = at;
    }
  }

  /** The start of an event that an output could not take. */
  static final class DeadLetter {
    String partition = "";
    long sequenceNumber;
    String enqueuedTime = "";
    String output = "";
    String reason = "";
    String body = "";
    boolean base64;
  }
}
