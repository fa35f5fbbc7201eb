/** The Delta Lake output. */
package io.hubbeam.delta;
