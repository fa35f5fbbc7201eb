package io.hubbeam.files.internal;

import io.hubbeam.delivery.spi.deliver.Contributor;
import io.hubbeam.delivery.spi.deliver.HeldWindows;
import io.hubbeam.delivery.spi.deliver.OutputType;
import io.hubbeam.delivery.spi.deliver.folders.FolderOutput;
import io.hubbeam.delivery.spi.deliver.readback.Contents;
import io.hubbeam.delivery.spi.deliver.readback.DataFile;
import io.hubbeam.delivery.spi.deliver.readback.EventFolderType;
import io.hubbeam.delivery.spi.deliver.readback.FolderContents;
import io.hubbeam.delivery.spi.deliver.readback.Viewpoint;
import io.hubbeam.delivery.spi.deliver.tidy.FileMerger;
import io.hubbeam.files.spi.CountFiles;
import io.hubbeam.files.spi.LineFormats;
import io.hubbeam.model.HubbeamException;
import io.hubbeam.storage.spi.Folder;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/** The types of the outputs that are made of lines. */
public final class FileTypes {
  private FileTypes() {}

  /** Events as JSON. */
  public static final class Json extends EventFolderType {
    public Json() {
      super("json", LineFormats.JSON, /* numbered= */ true, FileMerger.LINES);
    }
  }

  /** Bodies as text. */
  public static final class Text extends EventFolderType {
    public Text() {
      super("text", LineFormats.TEXT, /* numbered= */ false, FileMerger.LINES);
    }
  }

  /** The dead letters of all outputs. */
  public static final class Letters implements OutputType {
    @Override
    public String kind() {
      return FolderOutput.DEAD_LETTERS;
    }

    @Override
    public boolean mayReject() {
      return false;
    }

    @Override
    public Contents open(String location, Viewpoint job) {
      Folder folder = FolderContents.existing(location, job.deadLetters);
      return Contents.of(new ArrayList<>(DataFile.in(folder, LineFormats.DEAD_LETTERS)));
    }
  }

  /** A file for each window. */
  public static final class Windows implements OutputType {
    @Override
    public String kind() {
      return CountFiles.KIND;
    }

    @Override
    public boolean holdsWindows() {
      return true;
    }

    @Override
    public Contents open(String location, Viewpoint job) {
      if (location.equals(job.directory.child(CountFiles.TO_PRINT).location())) {
        throw new HubbeamException("Its windows are deleted as they are printed.");
      }
      Folder root = FolderContents.existing(location, job.events);
      List<Contributor> contributors = FolderOutput.contributorsOf(root);
      Set<String> others = new TreeSet<>();
      contributors.forEach(other -> others.add(other.checkpoint()));
      others.remove(job.checkpoint);
      // The marks come first: a window that they call complete then has its last contents.
      HeldWindows windows = new CountFiles(root).peek(Contributor.widest(job.hub, contributors));
      return Contents.of(new ArrayList<>(DataFile.in(root, LineFormats.COUNTS)))
          .sharedWith(others, 0)
          .holding(windows);
    }
  }
}
