/** A Delta table as an output: what workers queue for it, and how it is prepared and read back. */
package io.hubbeam.delta.internal;
