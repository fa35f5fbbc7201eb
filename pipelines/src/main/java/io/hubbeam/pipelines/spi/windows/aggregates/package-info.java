/**
 * The aggregates. None depends on the order of its records, and the bytes of their states are a
 * format.
 */
package io.hubbeam.pipelines.spi.windows.aggregates;
