/**
 * What keeps outputs tidy: the work that the driver does beside a job, and the merging of small
 * files.
 */
package io.hubbeam.delivery.spi.deliver.tidy;
