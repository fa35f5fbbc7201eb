package io.hubbeam.delivery.spi.confirm;

import io.hubbeam.delivery.spi.confirm.progress.Receipt;
import io.hubbeam.model.EventBatch;
import org.apache.beam.sdk.transforms.DoFn;

/**
 * Ends a chain of outputs: each batch that arrives here has passed all of them, and gets a receipt.
 */
public final class Confirm extends DoFn<EventBatch, Void> {
  private static final long serialVersionUID = 1L;

  private final Ledger ledger;

  public Confirm(Ledger ledger) {
    this.ledger = ledger;
  }

  @ProcessElement
  public void post(@Element EventBatch batch) {
    ledger.receipts().post(Receipt.of(batch));
  }
}
