package dev.featherlock.instrumentation.internal.classfile;

import org.jspecify.annotations.Nullable;

/** A place that has class files. */
public interface ClassSource {
  /** The class file with this internal name, or null if it is not here or cannot be read. */
  byte @Nullable [] read(String name);
}
