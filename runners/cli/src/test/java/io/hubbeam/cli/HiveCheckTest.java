package io.hubbeam.cli;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class HiveCheckTest extends HiveFixture {
  @Test
  void aTableIsTriedAndNotCreated() throws Exception {
    assertThat(run("--check" + flags("checked")).succeeds().out()).contains("is missing");
    assertThat(run("--check" + flags("nowhere.checked")).exitsWith(1).out())
        .contains("There is no database nowhere");

    prepared(table("checked")).output().tidy();
    assertThat(reports).anyMatch(line -> line.startsWith("Created the table"));
    assertThat(run("--check" + flags("checked")).succeeds().out()).contains("fits, and its folder");
    assertThat(run("--check --column n:long" + flags("checked")).exitsWith(1).out())
        .contains("FAILED  hive");

    assertThat(run("--check --event-hive-table t").succeeds().out()).contains("embedded metastore");
    assertThat(dir).isEmptyDirectory();
  }
}
