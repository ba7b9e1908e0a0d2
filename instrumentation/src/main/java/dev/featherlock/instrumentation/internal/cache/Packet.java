package dev.featherlock.instrumentation.internal.cache;

import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A sequence of ints, byte arrays and texts, which is written or read in order.
 *
 * <p>The JDK's data streams are not used, because a launch reads the cache in the interpreter,
 * where they take about twice as long. They also cannot write null, or a text of over 65,535 bytes.
 */
public final class Packet {
  private byte[] bytes;
  private int at;

  /** Makes an empty packet to write into. */
  public Packet() {
    this(new byte[256]);
  }

  /** Makes a packet that reads these bytes. */
  public Packet(byte[] bytes) {
    this.bytes = bytes;
  }

  public Packet put(int value) {
    makeRoom(Integer.BYTES);
    for (int shift = 24; shift >= 0; shift -= Byte.SIZE) {
      bytes[at++] = (byte) (value >> shift);
    }
    return this;
  }

  public Packet put(byte @Nullable [] value) {
    put(value == null ? -1 : value.length);
    if (value != null) {
      makeRoom(value.length);
      System.arraycopy(value, 0, bytes, at, value.length);
      at += value.length;
    }
    return this;
  }

  /** A lone surrogate becomes a question mark, so {@link #isFaithful} must hold of the text. */
  public Packet put(@Nullable String text) {
    return put(text == null ? null : text.getBytes(StandardCharsets.UTF_8));
  }

  /** Whether the text would be read back as it is. */
  public static boolean isFaithful(String text) {
    return new String(text.getBytes(StandardCharsets.UTF_8), StandardCharsets.UTF_8).equals(text);
  }

  /** What has been written. */
  public byte[] toBytes() {
    return Arrays.copyOf(bytes, at);
  }

  public boolean hasMore() {
    return at < bytes.length;
  }

  public int getInt() {
    at += Integer.BYTES;
    return intAt(bytes, at - Integer.BYTES);
  }

  public byte @Nullable [] getBytes() {
    int length = getInt();
    at += Math.max(0, length);
    return length < 0 ? null : Arrays.copyOfRange(bytes, at - length, at);
  }

  public @Nullable String getTextOrNull() {
    byte[] text = getBytes();
    return text == null ? null : new String(text, StandardCharsets.UTF_8);
  }

  public String getText() {
    return String.valueOf(getTextOrNull());
  }

  static int intAt(byte[] bytes, int at) {
    return bytes[at] << 24
        | (bytes[at + 1] & 0xff) << 16
        | (bytes[at + 2] & 0xff) << 8
        | (bytes[at + 3] & 0xff);
  }

  private void makeRoom(int more) {
    if (at + more > bytes.length) {
      bytes = Arrays.copyOf(bytes, Math.max(2 * bytes.length, at + more));
    }
  }
}
