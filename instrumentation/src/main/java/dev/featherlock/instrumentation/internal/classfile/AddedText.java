package dev.featherlock.instrumentation.internal.classfile;

import org.jspecify.annotations.Nullable;

/**
 * A text constant that rewriting has added to a class file, and that no one else would add.
 *
 * @param index its place in the constant pool
 */
public record AddedText(int index, String text) {
  /** Null if the class is unchanged, or has gained no name of the agent's. */
  public static @Nullable AddedText find(byte[] original, byte @Nullable [] rewritten) {
    if (rewritten == null) {
      return null;
    }
    ConstantPool pool = new ConstantPool(rewritten);
    // The rewriter keeps the original's constants, and appends its own.
    for (int index = ConstantPool.countIn(original); index < pool.items.length; index++) {
      String text = pool.textOrNull(index);
      if (text != null && text.contains("eatherlock")) {
        return new AddedText(index, text);
      }
    }
    return null;
  }
}
