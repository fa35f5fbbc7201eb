package io.hubbeam.cli.internal.flags;

import io.hubbeam.auth.spi.Secret;
import io.hubbeam.auth.spi.entra.Identity;
import io.hubbeam.model.SettingsException;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;

/** The flags of Entra ID. A job has one identity, for its hubs, its database or both. */
final class IdentityFlags {
  static final String HUB = "hub";
  static final String DATABASE = "database";

  @Option(
      names = "--managed-identity",
      paramLabel = "FOR",
      description = "Log in as the machine's identity to: hub, database or hub,database.")
  @Nullable String managed;

  @Option(
      names = "--service-principal",
      paramLabel = "FOR",
      description = "Log in to those as an application, with the next three.")
  @Nullable String principal;

  @Option(names = "--tenant-id", paramLabel = "ID", description = "The application's tenant.")
  @Nullable String tenantId;

  @Option(
      names = "--client-id",
      paramLabel = "ID",
      description = "The application's, or a user-assigned managed identity's.")
  @Nullable String clientId;

  @Option(names = "--client-secret", paramLabel = "SECRET", description = "The application's.")
  @Nullable String clientSecret;

  @Option(
      names = "--token-endpoint",
      paramLabel = "URL",
      description = "Where to get tokens, outside Azure's public cloud.")
  @Nullable String endpoint;

  /** Those of the command that a mixin is part of. They come with its hub's flags. */
  static IdentityFlags beside(CommandSpec mixin) {
    return HubFlags.of(mixin.commandLine().getCommandSpec()).identity;
  }

  /** The identity, if the service is to be reached with it. */
  @Nullable Identity forService(String service, boolean oneProcess) {
    if (!services().contains(service)) {
      return null;
    }
    Identity identity = managed != null ? managedIdentity() : servicePrincipal(oneProcess);
    return endpoint == null ? identity : identity.at(endpoint);
  }

  private List<String> services() {
    if (managed != null && principal != null) {
      throw new SettingsException("Give either --managed-identity or --service-principal.");
    }
    String list = managed != null ? managed : principal;
    if (list == null) {
      if (Stream.of(tenantId, clientId, clientSecret, endpoint).anyMatch(Objects::nonNull)) {
        throw new SettingsException(
            "An identity is given, but not what it is for. Add --service-principal or"
                + " --managed-identity, with hub, database or hub,database.");
      }
      return Arrays.asList();
    }
    List<String> services = Arrays.asList(list.split(",", -1));
    if (!Arrays.asList(HUB, DATABASE).containsAll(services)) {
      throw new SettingsException(
          "--managed-identity and --service-principal take hub, database or hub,database.");
    }
    return services;
  }

  private Identity managedIdentity() {
    if (tenantId != null || clientSecret != null) {
      throw new SettingsException(
          "A managed identity has no --tenant-id or --client-secret. Use --service-principal.");
    }
    return Identity.managed(clientId);
  }

  private Identity servicePrincipal(boolean oneProcess) {
    if (tenantId == null || clientId == null || clientSecret == null) {
      throw new SettingsException(
          "--service-principal needs --tenant-id, --client-id and --client-secret.");
    }
    return Identity.servicePrincipal(tenantId, clientId, Secret.parse(clientSecret, oneProcess));
  }
}
