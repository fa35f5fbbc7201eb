package io.hubbeam.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.core.type.TypeReference;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.BufferedReader;
import java.io.File;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.lang.reflect.InvocationTargetException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Spark SQL with its own Hive 2.3, in a process of its own that answers a statement a line. */
public final class HiveSparkSql implements AutoCloseable {
  private static final ObjectMapper JSON = new ObjectMapper();

  /**
   * Before a Delta table's path: follows it from its first version, as the view {@code streamed}.
   */
  static final String STREAM = "STREAM ";

  private final BufferedReader answers;
  private final PrintStream statements;
  private final Path log;
  private final Process process;

  /** It starts in the background, and ends with this JVM. */
  HiveSparkSql(Path folder, String metastoreUri, ZoneId zone) throws IOException {
    this(
        folder,
        classPath(),
        "-Duser.timezone=" + zone,
        "-Dspark.sql.catalogImplementation=hive",
        "-Dspark.hadoop.hive.exec.scratchdir=" + folder.resolve("scratch"),
        "-Dspark.hadoop.hive.metastore.uris=" + metastoreUri);
  }

  /** Any Spark SQL, on a class path that also has this class. */
  HiveSparkSql(Path folder, String classPath, String... options) throws IOException {
    log = Files.createDirectories(folder).resolve("log");
    List<String> arguments = new ArrayList<>(List.of(options));
    arguments.addAll(
        List.of(
            "-Dspark.master=local[1]",
            "-Dspark.ui.enabled=false",
            "-Dspark.driver.host=127.0.0.1",
            "-Dspark.driver.bindAddress=127.0.0.1",
            "-Dspark.sql.datetime.java8API.enabled=true",
            "-Dspark.sql.codegen.wholeStage=false",
            HiveSparkSql.class.getName()));
    process =
        HiveMetastore.java(folder, classPath, arguments.toArray(String[]::new))
            .redirectError(log.toFile())
            .start();
    answers = process.inputReader(UTF_8);
    statements = new PrintStream(process.getOutputStream(), true, UTF_8);
  }

  /** As under spark-submit: Spark's Hive and ORC, and none of ours. */
  static String classPath() throws IOException {
    String sparkSql;
    try (var in = HiveSparkSql.class.getResourceAsStream("/spark-sql.classpath")) {
      assertThat(in).as("Spark SQL's class path, which -Pfull writes").isNotNull();
      sparkSql = new String(in.readAllBytes(), UTF_8);
    }
    Stream<String> ours =
        Stream.of(System.getProperty("java.class.path").split(File.pathSeparator, -1))
            .filter(
                jar ->
                    !new File(jar)
                        .getName()
                        .matches(
                            "(hive-|orc-|libthrift|libfb303|datanucleus|.*-io-hcatalog).*jar"));
    return Stream.concat(ours, Stream.of(sparkSql)).collect(Collectors.joining(File.pathSeparator));
  }

  /** Values are given as by {@link HiveRows#read}. */
  List<List<String>> sql(String statement) throws IOException {
    return rowsOf(statement, ask(statement));
  }

  /** Delta refuses a statement whose files another writer has changed, and says to try again. */
  void sqlUntilUncontested(String statement) throws IOException {
    String answer = ask(statement);
    for (int again = 0;
        again < 5 && String.valueOf(answer).matches("io.delta.exceptions.Concurrent.*");
        again++) {
      answer = ask(statement);
    }
    rowsOf(statement, answer);
  }

  private String ask(String statement) throws IOException {
    statements.println(JSON.writeValueAsString(statement));
    return answers.readLine();
  }

  private List<List<String>> rowsOf(String statement, String answer) throws IOException {
    assertThat(answer)
        .as(() -> statement + "\n" + (answer == null ? lastWords() : ""))
        .startsWith("[");
    return JSON.readValue(answer, new TypeReference<>() {});
  }

  /** Where Spark finds a relative path. */
  Path workingDirectory() {
    return log.getParent();
  }

  private String lastWords() {
    return org.assertj.core.util.Files.contentOf(log.toFile(), UTF_8);
  }

  List<List<String>> rows(String table) throws IOException {
    sql("REFRESH TABLE " + table);
    return sql("SELECT * FROM " + table);
  }

  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
  }

  /** By reflection, since Spark SQL is not on the class path at which this is compiled. */
  public static void main(String[] args) throws Exception {
    PrintStream out = new PrintStream(System.out, true, UTF_8);
    System.setOut(System.err);
    Object builder =
        Class.forName("org.apache.spark.sql.SparkSession").getMethod("builder").invoke(null);
    Object spark = call(builder, "getOrCreate");
    BufferedReader in = new BufferedReader(new InputStreamReader(System.in, UTF_8));
    for (String line = in.readLine(); line != null; line = in.readLine()) {
      try {
        String statement = JSON.readValue(line, String.class);
        if (statement.startsWith(STREAM)) {
          stream(spark, statement.substring(STREAM.length()));
          statement = "SELECT 1";
        }
        Object result = spark.getClass().getMethod("sql", String.class).invoke(spark, statement);
        List<List<String>> rows = new ArrayList<>();
        for (Object row : (List<?>) call(result, "collectAsList")) {
          rows.add(Stream.of((Object[]) call(row, "values")).map(HiveSparkSql::text).toList());
        }
        out.println(JSON.writeValueAsString(rows));
      } catch (InvocationTargetException e) {
        out.println(e.getCause().toString().replaceAll("\\R", " "));
      }
    }
    System.exit(0);
  }

  private static void stream(Object spark, String table) throws ReflectiveOperationException {
    Object reader = call(call(spark, "readStream"), "format", "delta");
    Object rows = call(call(reader, "option", "startingVersion", "0"), "load", table);
    call(
        call(call(call(rows, "writeStream"), "format", "memory"), "queryName", "streamed"),
        "start");
  }

  private static String text(Object value) {
    return value instanceof BigDecimal number
        ? number.stripTrailingZeros().toPlainString()
        : String.valueOf(value);
  }

  private static Object call(Object target, String method, String... arguments)
      throws ReflectiveOperationException {
    return target
        .getClass()
        .getMethod(method, Stream.of(arguments).map(Object::getClass).toArray(Class<?>[]::new))
        .invoke(target, (Object[]) arguments);
  }
}
