package io.hubbeam.cli.internal.terminal;

/** The terminal of a command that prints until Ctrl-C, or until its pipe is closed. */
public final class TerminalScreen {
  private static final String CLEAR = "\033[H\033[2J";

  private final Terminal terminal;
  private volatile boolean interrupted;

  public TerminalScreen(Terminal terminal) {
    this.terminal = terminal;
  }

  /** Ctrl-C breaks off whatever the work is waiting for, and is no failure. */
  public void untilInterrupted(Runnable work) {
    Thread worker = Thread.currentThread();
    terminal.onInterrupt(
        () -> {
          interrupted = true;
          worker.interrupt();
        });
    try {
      work.run();
    } catch (RuntimeException e) {
      if (!interrupted) {
        throw e;
      }
    }
  }

  /** Prints lines of data, which are already safe for a terminal. */
  public void print(CharSequence lines) {
    terminal.out.append(lines).flush();
  }

  /** Prints a notice, apart from the data. */
  public void tell(String notice) {
    if (isOpen()) {
      terminal.tell(notice);
    }
  }

  /** Makes room for a result that replaces the last one. */
  public void clear() {
    if (terminal.interactive) {
      print(CLEAR);
    }
  }

  /**
   * False once nobody is reading. System.out keeps a broken pipe to itself, so the writer around it
   * never learns of one.
   */
  public boolean isOpen() {
    return !interrupted && !terminal.out.checkError() && !System.out.checkError();
  }
}
