package io.hubbeam.model.spi;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Properties;

/**
 * A setting that a message recommends, spelt as its reader would give it: in Java, unless a program
 * on the class path, such as the command line, lists its own spellings.
 */
public enum Knob {
  SERVICE_PRINCIPAL("EntraIdentity.servicePrincipal"),
  HUB_IDENTITY("withIdentity"),
  NAMESPACE("withIdentity"),
  HUB_NAME("withHubName"),
  TARGET_HUB_NAME("hub to send to"),
  START("a start position"),
  ON_DATA_LOSS("withOnDataLoss"),
  GO_ON_AFTER_LOSS("withOnDataLoss(OnDataLoss.CONTINUE)"),
  CHECKPOINT("checkpoint directory"),
  RETRY_DEAD_LETTERS("withDeadLettersRetried"),
  AMQP("Transport.amqp"),
  KAFKA_SERVERS("KafkaTransport.cluster"),
  KAFKA_PROPERTIES("the file of Kafka's properties"),
  LOCAL_HUB_KEYS("a key store"),
  JDBC_URL("JDBC URL"),
  DATABASE_USER("the user of withCredentials"),
  METASTORE("metastore URI"),
  HIVE_CATALOG("withCatalog(\"hive\")"),
  HIVE_PARTITION("the partition"),
  COLUMN("the column"),
  DECODE("Payloads.decoded(\"auto\")"),
  DECODE_AVRO("Payloads.decoded(\"avro\")"),
  AVRO_SCHEMA("withAvroSchemas"),
  SPLIT("Payloads.split(\"auto\")"),
  LENIENT_JSON("withLenientJson()"),
  ENCODING("a charset");

  private static final Properties SPELLINGS = listed();

  private final String inJava;

  Knob(String inJava) {
    this.inJava = inJava;
  }

  private static Properties listed() {
    Properties spellings = new Properties();
    try (InputStream in = Knob.class.getResourceAsStream("/hubbeam-knobs.properties")) {
      if (in != null) {
        spellings.load(in);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return spellings;
  }

  @Override
  public String toString() {
    return SPELLINGS.getProperty(name(), inJava);
  }
}
