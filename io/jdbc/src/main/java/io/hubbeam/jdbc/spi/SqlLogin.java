package io.hubbeam.jdbc.spi;

import static java.util.Objects.requireNonNull;

import io.hubbeam.auth.spi.Secret;
import io.hubbeam.auth.spi.entra.Identity;
import io.hubbeam.delivery.spi.deliver.OutputType;
import io.hubbeam.delivery.spi.deliver.readback.Viewpoint;
import io.hubbeam.jdbc.SqlDatabase;
import io.hubbeam.jdbc.internal.Database;
import io.hubbeam.jdbc.internal.TableReader;
import io.hubbeam.jdbc.internal.TableType;
import io.hubbeam.model.HubbeamException;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A login whose secrets need not leave this process. */
public final class SqlLogin {
  private final @Nullable Secret url;
  private final String user;
  private final Secret password;
  private final @Nullable Identity identity;

  /** Without a URL it only reads tables back, at the address that a ledger has. */
  public SqlLogin(@Nullable Secret url, String user, Secret password, @Nullable Identity identity) {
    this.url = url;
    this.user = user;
    this.password = password;
    this.identity = identity;
  }

  public SqlDatabase database() {
    return SqlDatabase.checked(checked());
  }

  /** Whether the database lives in the process that opens it. */
  public boolean isEmbedded() {
    return checked().isEmbedded();
  }

  /** The types of both kinds of table, with this login. */
  public List<OutputType> types() {
    return Arrays.asList(
        new TableType(false, this::databaseOf), new TableType(true, this::databaseOf));
  }

  private Database databaseOf(String location, Viewpoint job) {
    if (url == null) {
      return at(Secret.literal(TableReader.urlOf(location)));
    }
    String given = " in " + checked();
    if (!location.endsWith(given)
        && job.locations.stream().anyMatch(other -> other.endsWith(given))) {
      throw new HubbeamException(
          "The flags name another of the job's databases. Verify again with this one's.");
    }
    return checked();
  }

  private Database checked() {
    return at(requireNonNull(url));
  }

  private Database at(Secret address) {
    Database database = Database.at(address).withLogin(user, password);
    return identity == null ? database : database.withIdentity(identity);
  }
}
