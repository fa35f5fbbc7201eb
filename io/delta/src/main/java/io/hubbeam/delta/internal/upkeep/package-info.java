/**
 * The driver's work on a Delta table: it loads the queued files, merges small ones, and deletes
 * replaced ones.
 */
package io.hubbeam.delta.internal.upkeep;
