package dev.featherlock.instrumentation.internal.weave;

import dev.featherlock.instrumentation.internal.classfile.AddedText;
import org.jspecify.annotations.Nullable;

/**
 * Tells whether a loaded class was made from its original class file, although it was rewritten.
 *
 * <p>That happens when one attempt to load it fails after the transformer, and the JVM skips the
 * transformer in the next. The class then lacks the constants that rewriting adds. The size of the
 * pool would not show it, since HotSpot and other agents add constants too.
 */
public abstract class LoadedConstants {
  /** The size of a loaded class's constant pool. */
  protected abstract int countOf(Class<?> type);

  /** The constant with this index, if there is one and it is a text. */
  protected abstract @Nullable String textOf(Class<?> type, int index);

  /** Whether the class lacks its rewriting, given what {@link AddedText#find} found. */
  public final boolean isOriginal(Class<?> type, @Nullable AddedText added) {
    if (added == null || added.text().equals(textOf(type, added.index()))) {
      return false;
    }
    // An agent that transforms after this one may have numbered the constants anew.
    for (int index = countOf(type) - 1; index > 0; index--) {
      if (added.text().equals(textOf(type, index))) {
        return false;
      }
    }
    return true;
  }
}
