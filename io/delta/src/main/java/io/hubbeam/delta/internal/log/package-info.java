/** A Delta table's log, through Delta Kernel on any of Hubbeam's folders. */
package io.hubbeam.delta.internal.log;
