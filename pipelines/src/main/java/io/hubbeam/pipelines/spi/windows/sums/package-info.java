/**
 * Counts and aggregates by pane and key. They are kept sorted by key, and large ones in files, so
 * that adding them up takes little memory however many there are.
 */
package io.hubbeam.pipelines.spi.windows.sums;
