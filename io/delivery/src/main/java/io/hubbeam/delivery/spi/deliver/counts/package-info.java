/** The rows of a finished window: their columns, and the text of their values. */
package io.hubbeam.delivery.spi.deliver.counts;
