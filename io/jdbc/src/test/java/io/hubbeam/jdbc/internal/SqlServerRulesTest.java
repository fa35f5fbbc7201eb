package io.hubbeam.jdbc.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.hubbeam.delivery.spi.deliver.Output;
import io.hubbeam.delivery.spi.deliver.counts.CountLayout;
import io.hubbeam.jdbc.SqlDatabase;
import io.hubbeam.jdbc.SqlOutputs;
import io.hubbeam.model.spi.OutputUnavailableException;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What is particular to SQL Server, from its documentation. */
class SqlServerRulesTest {
  @ParameterizedTest
  @ValueSource(
      ints = {
        40197, 40613, 4060, 4221, 615, 926, 40501, 10928, 10929, 49918, 49919, 49920, 64, 233,
        10053, 10054, 42108, 42109, 1205, 10936, 3906
      })
  void failoversLimitsAndDeadlocksAreRetried(int code) {
    assertThat(verdict("S0001", code)).isEqualTo("retry");
  }

  @ParameterizedTest
  @CsvSource({
    "08S01, 0, retry",
    "HY008, 0, retry",
    "23000, 2627, refuse",
    "23000, 2601, refuse",
    "23000, 515, refuse",
    "23000, 547, refuse",
    "22001, 8152, refuse",
    "S0001, 2628, refuse",
    "S0001, 18456, fail",
    "08S01, 40615, fail",
    "S0002, 208, fail"
  })
  void otherErrorsAreToldApart(String state, int code, String verdict) {
    assertThat(verdict(state, code)).isEqualTo(verdict);
  }

  private static String verdict(String state, int code) {
    SQLException e = new SQLException("From the pool", new SQLException("", state, code));
    if (SqlErrors.isTransient(Product.SQL_SERVER, e)) {
      return "retry";
    }
    return SqlErrors.refusesRow(Product.SQL_SERVER, e) ? "refuse" : "fail";
  }

  @Test
  void theDriverKnowsEachPropertyThatItIsGiven() throws SQLException {
    String url = "jdbc:sqlserver://127.0.0.1";
    Map<String, String> defaults = Product.SQL_SERVER.defaults(new JdbcUrl(url));
    Properties given = new Properties();
    given.putAll(defaults);

    Map<String, String> understood = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    Stream.of(DriverManager.getDriver(url).getPropertyInfo(url, given))
        .forEach(info -> understood.put(info.name, info.value));

    defaults.forEach((name, value) -> assertThat(understood.get(name)).as(name).isEqualTo(value));
    assertThat(understood.get("transparentNetworkIPResolution")).isEqualTo("false");
  }

  @Test
  void aColumnThatIsNotUnicodeTakesOnlyAscii() {
    assertThat(column("varchar", "Latin1_General_CI_AS").objection("text")).isNull();
    assertThat(column("varchar", "Latin1_General_CI_AS").objection("\u4e2d")).contains("Unicode");
    assertThat(column("varchar", "Latin1_General_100_BIN2_UTF8").objection("\u4e2d")).isNull();
    assertThat(column("nvarchar", "Latin1_General_CI_AS").objection("\u4e2d")).isNull();
  }

  @Test
  void aUtf8ColumnCountsBytes() {
    assertThat(column("varchar", "Latin1_General_100_BIN2_UTF8").objection("\u4e2d  "))
        .isEqualTo("it has 5 bytes");
  }

  @Test
  void aFloatHasNoSubnormalNumbers() {
    assertThat(column("float", "").objection(-1e-310)).contains("too close to zero");
    assertThat(column("float", "").objection(0.0)).isNull();
  }

  @Test
  void theDatetimeThatRoundsIsRefused() {
    WantedColumn time = WantedColumn.of(CountLayout.TOTAL).get(0);

    assertThat(column("datetime", "").takes(time)).isFalse();
    assertThat(column("datetime2", "").takes(time)).isTrue();
  }

  private static TableColumn column(String type, String collation) {
    Map<String, String> row =
        Map.of(
            "column_name", "c",
            "data_type", type,
            "collation_name", collation,
            "character_maximum_length", "4",
            "datetime_precision", "3");
    return new TableColumn(Dialect.T_SQL, row, false);
  }

  /** The real driver, with a port that is held but answers nobody. */
  @Test
  @Tag("full")
  void aServerThatIsNotThereFailsTheStart() throws IOException {
    try (ServerSocket silent = new ServerSocket(0, 50, InetAddress.getLoopbackAddress())) {
      String url = "jdbc:sqlserver://127.0.0.1:" + silent.getLocalPort() + ";password=hunter2";
      Output output = SqlOutputs.events(SqlDatabase.of(url), "events", List.of()).output();

      assertThatThrownBy(() -> output.prepare("c1", "hub@1", line -> {}))
          .isInstanceOf(OutputUnavailableException.class)
          .hasMessageContainingAll("table events in sqlserver://127.0.0.1", "timed out")
          .hasMessageNotContaining("hunter2");
    }
  }
}
