package io.hubbeam.bench.scenarios;

import io.hubbeam.bench.rig.Processes;
import io.hubbeam.bench.rig.Rig;
import io.hubbeam.bench.rig.Worker;
import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;

/** How both sides of a race are started. */
enum Start {
  WARM,
  COLD,
  SUBMITTED,
  /** Only Hubbeam, in a process of its own. */
  ON_FLINK;

  Worker.Cost hubbeam(Rig rig, List<String> job) throws IOException {
    return switch (this) {
      case WARM -> rig.hubbeam().run(job);
      case COLD -> new Processes(rig).hubbeam(job);
      case SUBMITTED -> new Processes(rig).submittedHubbeam(job);
      case ON_FLINK ->
          COLD.hubbeam(
              rig, Stream.concat(job.stream(), Stream.of("--runner=FlinkRunner")).toList());
    };
  }

  Worker.Cost peer(Rig rig, List<String> job) throws IOException {
    return switch (this) {
      case WARM -> rig.peers().run(job);
      case COLD, ON_FLINK -> new Processes(rig).peer(job);
      case SUBMITTED -> new Processes(rig).submittedPeer(job);
    };
  }
}
