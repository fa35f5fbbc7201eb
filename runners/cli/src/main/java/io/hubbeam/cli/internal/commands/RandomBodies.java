package io.hubbeam.cli.internal.commands;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Iterator;
import java.util.NoSuchElementException;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Supplier;

/** Made-up bodies. */
final class RandomBodies implements Iterator<byte[]> {
  private static final byte[] ALPHABET =
      "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789".getBytes(UTF_8);

  private static final int DEVICES = 4;

  private final Supplier<byte[]> maker;
  private long left;
  private volatile boolean ended;

  private RandomBodies(Supplier<byte[]> maker, long count) {
    this.maker = maker;
    this.left = count;
  }

  /** Letters and digits, as the tutorial's producer sends them. */
  RandomBodies(int length, long count) {
    this(() -> letters(length), count);
  }

  /** The temperatures of a few devices, in JSON. */
  static RandomBodies readings(long count) {
    return new RandomBodies(
        () -> {
          int device = 1 + ThreadLocalRandom.current().nextInt(DEVICES);
          double temperature =
              (150 + 25 * device + ThreadLocalRandom.current().nextInt(100)) / 10.0;
          return ("{\"device\":\"pump-" + device + "\",\"temperature\":" + temperature + "}")
              .getBytes(UTF_8);
        },
        count);
  }

  /** Ends the bodies early. Any thread may call it. */
  void end() {
    ended = true;
  }

  @Override
  public boolean hasNext() {
    return left > 0 && !ended;
  }

  @Override
  public byte[] next() {
    if (left == 0) {
      throw new NoSuchElementException();
    }
    left--;
    return maker.get();
  }

  private static byte[] letters(int length) {
    ThreadLocalRandom random = ThreadLocalRandom.current();
    byte[] body = new byte[length];
    for (int i = 0; i < length; i++) {
      body[i] = ALPHABET[random.nextInt(ALPHABET.length)];
    }
    return body;
  }
}
