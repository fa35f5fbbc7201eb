package io.hubbeam.cli;

import com.microsoft.azure.storage.CloudStorageAccount;
import com.microsoft.azure.storage.StorageException;
import com.microsoft.azure.storage.blob.CloudBlob;
import com.microsoft.azure.storage.blob.CloudBlobContainer;
import com.microsoft.azure.storage.blob.ListBlobItem;
import java.io.ByteArrayOutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;

/** A new container in Azurite, and a local copy of it for the checks that read folders. */
final class BlobMirror {
  private final CloudBlobContainer container;
  private final Path copy;
  private final Map<String, String> versions = new HashMap<>();

  BlobMirror(String name, Path copy) throws Exception {
    this.container =
        CloudStorageAccount.getDevelopmentStorageAccount()
            .createCloudBlobClient()
            .getContainerReference(name);
    this.copy = copy;
    container.create();
  }

  /** Copies all, so no job may be running. */
  void refresh() throws Exception {
    refresh("");
  }

  /** Copies the blobs whose names begin so. One that is deleted meanwhile is left out. */
  void refresh(String prefix) throws Exception {
    Set<String> gone = new HashSet<>(versions.keySet());
    gone.removeIf(name -> !name.startsWith(prefix));
    for (ListBlobItem item : container.listBlobs(prefix, true)) {
      CloudBlob blob = (CloudBlob) item;
      if (blob.getProperties().getEtag().equals(versions.get(blob.getName())) || download(blob)) {
        gone.remove(blob.getName());
      }
    }
    for (String name : gone) {
      versions.remove(name);
      Files.delete(copy.resolve(name));
    }
  }

  private boolean download(CloudBlob blob) throws Exception {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try {
      blob.download(bytes);
    } catch (StorageException e) {
      if (e.getHttpStatusCode() == 404) {
        return false;
      }
      throw e;
    }
    Path file = copy.resolve(blob.getName());
    Files.createDirectories(file.getParent());
    Files.write(file, bytes.toByteArray());
    versions.put(blob.getName(), blob.getProperties().getEtag());
    return true;
  }

  void upload(String name, Path file) throws Exception {
    container.getBlockBlobReference(name).uploadFromFile(file.toString());
  }

  int dataFiles(String folder) {
    int count = 0;
    for (ListBlobItem unused : container.listBlobs(folder + "/dt=", true)) {
      count++;
    }
    return count;
  }
}
