package io.hubbeam.jdbc.internal;

import com.google.auto.value.AutoValue;
import java.io.Serializable;

/** A table under the names that the database has for it. */
@AutoValue
abstract class Table implements Serializable {
  private static final long serialVersionUID = 1L;

  static Table of(Dialect dialect, String schema, String name) {
    return new AutoValue_Table(dialect, schema, name);
  }

  abstract Dialect dialect();

  abstract String schema();

  abstract String name();

  /** For use in a statement. */
  final String sql() {
    return dialect().quote(schema()) + "." + dialect().quote(name());
  }
}
