package dev.featherlock.instrumentation.internal.classfile;

import java.io.ByteArrayInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import org.jspecify.annotations.Nullable;

/**
 * A class file's bytes, and where its constants lie. ASM has the same, but loading ASM would take
 * longer than reading all of a small program's classes.
 */
final class ConstantPool {
  private static final int COUNT = 8;
  private static final int UTF8 = 1;
  private static final int LONG = 5;
  private static final int DOUBLE = 6;

  /** The length of a constant with its tag, by that tag (JVMS 4.4); zero if there is none such. */
  private static final byte[] LENGTHS = {
    0, 3, 0, 5, 5, 9, 9, 3, 3, 5, 5, 5, 5, 0, 0, 4, 3, 5, 5, 3, 3
  };

  final byte[] bytes;

  /** The place of each constant, just after its tag; zero for an index that has none. */
  final int[] items;

  /** The place of the class's access flags. */
  final int end;

  ConstantPool(byte[] bytes) {
    this.bytes = bytes;
    items = new int[countIn(bytes)];
    int at = COUNT + 2;
    for (int i = 1; i < items.length; i++) {
      int tag = bytes[at];
      if (LENGTHS[tag] == 0) {
        throw new IllegalArgumentException("the class file has a constant of no known sort");
      }
      items[i] = at + 1;
      at += LENGTHS[tag] + (tag == UTF8 ? (bytes[at + 1] & 0xff) << 8 | (bytes[at + 2] & 0xff) : 0);
      i += tag == LONG || tag == DOUBLE ? 1 : 0;
    }
    end = at;
  }

  /** One more than the highest index of a class file's constants. */
  static int countIn(byte[] classFile) {
    return (classFile[COUNT] & 0xff) << 8 | (classFile[COUNT + 1] & 0xff);
  }

  /** The constant with this index, if it is a text. */
  @Nullable String textOrNull(int index) {
    int item = items[index];
    return item != 0 && bytes[item - 1] == UTF8 ? textAt(item) : null;
  }

  int u2(int at) {
    return (bytes[at] & 0xff) << 8 | (bytes[at + 1] & 0xff);
  }

  int s4(int at) {
    return u2(at) << 16 | u2(at + 2);
  }

  /** The place of the constant whose index is here. */
  int item(int at) {
    return items[(bytes[at] & 0xff) << 8 | (bytes[at + 1] & 0xff)];
  }

  /** The length in bytes of the text whose index is here. */
  int textLength(int at) {
    return u2(item(at));
  }

  /** The text whose index is here. */
  String text(int at) {
    int item = item(at);
    if (bytes[item - 1] != UTF8) {
      throw new IllegalArgumentException("the class file has no text where it should");
    }
    return textAt(item);
  }

  private String textAt(int item) {
    int length = u2(item);
    for (int i = item + 2; i < item + 2 + length; i++) {
      if (bytes[i] < 0) {
        return decode(item, length);
      }
    }
    return new String(bytes, item + 2, length, StandardCharsets.ISO_8859_1);
  }

  /** The internal name of the class whose index is here. */
  String className(int at) {
    return text(item(at));
  }

  private String decode(int item, int length) {
    try {
      return new DataInputStream(new ByteArrayInputStream(bytes, item, 2 + length)).readUTF();
    } catch (IOException malformed) {
      throw new IllegalArgumentException("the class file has malformed text", malformed);
    }
  }
}
