package io.hubbeam.pipelines.spi.windows.sums;

import io.hubbeam.model.HubbeamException;

/** A file of sums cannot be used. That is no fault if the job has moved on and deleted it. */
public final class SumsLostException extends HubbeamException {
  private static final long serialVersionUID = 1L;

  SumsLostException(String problem) {
    super(
        problem
            + ", and it holds sums of open windows. Restore the checkpoint directory from a copy, or start with a new one.");
  }
}
