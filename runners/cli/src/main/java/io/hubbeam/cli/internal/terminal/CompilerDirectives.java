package io.hubbeam.cli.internal.terminal;

import io.hubbeam.delivery.spi.Daemons;
import java.lang.management.ManagementFactory;
import javax.management.JMException;
import javax.management.ObjectName;

/**
 * Gives HotSpot's compiler the directives that the launcher names. The JVM has a flag for that, but
 * then announces them on the terminal, unless all of its own messages are hidden.
 */
public final class CompilerDirectives {
  private CompilerDirectives() {}

  /** Returns at once, since the management server takes a while to load. */
  public static void addInBackground() {
    String file = System.getProperty("hubbeam.jit");
    if (file != null) {
      Daemons.start("hubbeam-jit", () -> add(file));
    }
  }

  private static void add(String file) {
    try {
      ManagementFactory.getPlatformMBeanServer()
          .invoke(
              new ObjectName("com.sun.management:type=DiagnosticCommand"),
              "compilerDirectivesAdd",
              new Object[] {new String[] {'"' + file + '"'}},
              new String[] {String[].class.getName()});
    } catch (JMException notHotSpot) {
      // Only speed depends on them.
    }
  }
}
