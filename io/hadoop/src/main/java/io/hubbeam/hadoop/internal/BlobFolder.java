package io.hubbeam.hadoop.internal;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toList;

import com.microsoft.azure.storage.AccessCondition;
import com.microsoft.azure.storage.StorageException;
import com.microsoft.azure.storage.blob.CloudBlob;
import com.microsoft.azure.storage.blob.CloudBlobDirectory;
import com.microsoft.azure.storage.blob.CloudBlockBlob;
import com.microsoft.azure.storage.blob.DeleteSnapshotsOption;
import com.microsoft.azure.storage.blob.ListBlobItem;
import io.hubbeam.storage.spi.FileFacts;
import io.hubbeam.storage.spi.Folder;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.HttpURLConnection;
import java.net.URISyntaxException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Set;
import java.util.TreeSet;
import java.util.UUID;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/**
 * A folder on {@code wasb}, through the Blob service's own calls: one for each operation.
 *
 * <p>Hadoop's client cannot serve. Its create shows an empty file at once, and is not exclusive;
 * its rename is a copy that cannot replace; and the two together take dozens of billed calls.
 */
final class BlobFolder extends RemoteFolder {
  private static final long serialVersionUID = 1L;
  private static final String CREATOR = "hubbeamcreator";

  BlobFolder(Path path) {
    super(path);
  }

  @Override
  public Folder child(String name) {
    return new BlobFolder(resolve(name));
  }

  @Override
  public List<String> list() {
    // A folder that Hadoop made is listed twice: as a prefix, and as an empty blob.
    Set<String> names = new TreeSet<>();
    for (String key : keys(false)) {
      names.add(key.substring(prefix().length()).replaceFirst("/$", ""));
    }
    names.remove("");
    return new ArrayList<>(names);
  }

  @Override
  public @Nullable FileFacts facts(String name) {
    try {
      CloudBlockBlob blob = blob(prefix() + name);
      return blob.exists(null, null, Container.call()) ? factsOf(blob) : null;
    } catch (StorageException | URISyntaxException e) {
      throw StorageErrors.of("read", resolve(name), e);
    }
  }

  @Override
  public List<FileFacts> files() {
    return items(false).stream()
        .filter(item -> item instanceof CloudBlob)
        .map(item -> factsOf((CloudBlob) item))
        .filter(file -> !file.name.isEmpty())
        .sorted(Comparator.comparing(file -> file.name))
        .collect(toList());
  }

  @SuppressWarnings("JavaUtilDate") // The client's own type.
  private FileFacts factsOf(CloudBlob blob) {
    return new FileFacts(
        blob.getName().substring(prefix().length()),
        blob.getProperties().getLength(),
        blob.getProperties().getLastModified().toInstant());
  }

  @Override
  public @Nullable InputStream open(String name) throws IOException {
    try {
      return blob(prefix() + name).openInputStream(null, null, Container.call());
    } catch (StorageException | URISyntaxException e) {
      if (e instanceof StorageException
          && ((StorageException) e).getHttpStatusCode() == HttpURLConnection.HTTP_NOT_FOUND) {
        return null;
      }
      throw StorageErrors.of("read", resolve(name), e);
    }
  }

  @Override
  public byte @Nullable [] read(String name) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try {
      blob(prefix() + name).download(bytes, null, null, Container.call());
      return bytes.toByteArray();
    } catch (StorageException | URISyntaxException e) {
      if (hasCode(e, "BlobNotFound")) {
        return null;
      }
      throw StorageErrors.of("read", resolve(name), e);
    }
  }

  @Override
  public void write(String name, Content content) {
    try {
      upload(blob(prefix() + name), content, null);
    } catch (IOException | StorageException | URISyntaxException e) {
      throw StorageErrors.of("write", resolve(name), e);
    }
  }

  @Override
  public boolean create(String name, Content content) {
    String creator = UUID.randomUUID().toString();
    try {
      CloudBlockBlob blob = blob(prefix() + name);
      blob.getMetadata().put(CREATOR, creator);
      upload(blob, content, AccessCondition.generateIfNotExistsCondition());
      return true;
    } catch (IOException | StorageException | URISyntaxException e) {
      if (hasCode(e, "BlobAlreadyExists") || hasCode(e, "ConditionNotMet")) {
        // If a reply was lost, the client's retry has met this very call's blob.
        return creator.equals(header(name, "x-ms-meta-" + CREATOR));
      }
      throw StorageErrors.of("write", resolve(name), e);
    }
  }

  /** The service cannot rename, and a slow copy must not undo a later move to the same name. */
  @Override
  public void move(String name, Folder target, String newName) {
    if (!(target instanceof BlobFolder)) {
      super.move(name, target, newName);
      return;
    }
    BlobFolder to = (BlobFolder) target;
    byte[] bytes = read(name);
    if (bytes == null) {
      return;
    }
    Content content = out -> out.write(bytes);
    for (boolean placed = to.create(newName, content); !placed; ) {
      // In this order: a later move begins only once this source is gone.
      String version = to.header(newName, "ETag");
      placed = read(name) == null || to.replace(newName, content, requireNonNull(version));
    }
    delete(name);
  }

  private boolean replace(String name, Content content, String version) {
    try {
      upload(blob(prefix() + name), content, AccessCondition.generateIfMatchCondition(version));
      return true;
    } catch (IOException | StorageException | URISyntaxException e) {
      if (hasCode(e, "ConditionNotMet")) {
        return false;
      }
      throw StorageErrors.of("write", resolve(name), e);
    }
  }

  private @Nullable String header(String name, String header) {
    try {
      return Container.header(blob(prefix() + name), header);
    } catch (StorageException | URISyntaxException e) {
      throw StorageErrors.of("read", resolve(name), e);
    }
  }

  private static void upload(CloudBlockBlob blob, Content content, @Nullable AccessCondition when)
      throws IOException, StorageException {
    BlobUpload upload = new BlobUpload(blob);
    content.writeTo(upload);
    upload.commit(when);
  }

  @Override
  public void delete(String name) {
    deleteBlob(prefix() + name);
  }

  @Override
  public void deleteAll() {
    keys(true).forEach(this::deleteBlob);
    if (!path.isRoot()) {
      deleteBlob(path.toUri().getPath().substring(1));
    }
  }

  private void deleteBlob(String key) {
    try {
      blob(key).delete(DeleteSnapshotsOption.INCLUDE_SNAPSHOTS, null, null, Container.call());
    } catch (StorageException | URISyntaxException e) {
      if (!hasCode(e, "BlobNotFound")) {
        throw StorageErrors.of("delete", new Path(path, "/" + key), e);
      }
    }
  }

  @Override
  public void removeTemporaryFiles() {
    // There are none. The service discards the blocks of an upload that was never committed.
  }

  @Override
  public void createPrivate() {
    // A folder is only a prefix, and who may read it is set on the container.
  }

  private List<String> keys(boolean recursive) {
    return items(recursive).stream()
        .map(
            item ->
                item instanceof CloudBlob
                    ? ((CloudBlob) item).getName()
                    : ((CloudBlobDirectory) item).getPrefix())
        .collect(toList());
  }

  private List<ListBlobItem> items(boolean recursive) {
    List<ListBlobItem> items = new ArrayList<>();
    try {
      container().list(prefix(), recursive).forEach(items::add);
      return items;
    } catch (NoSuchElementException e) {
      throw StorageErrors.of("list", path, e);
    }
  }

  private String prefix() {
    return path.isRoot() ? "" : path.toUri().getPath().substring(1) + "/";
  }

  private CloudBlockBlob blob(String key) throws URISyntaxException, StorageException {
    return container().blob(key);
  }

  private Container container() {
    return Cluster.current().container(path.toUri());
  }

  private static boolean hasCode(Exception e, String code) {
    return e instanceof StorageException && code.equals(((StorageException) e).getErrorCode());
  }
}
