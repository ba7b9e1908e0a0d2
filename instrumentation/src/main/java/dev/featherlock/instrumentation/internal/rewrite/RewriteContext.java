package dev.featherlock.instrumentation.internal.rewrite;

import dev.featherlock.instrumentation.internal.classfile.MethodOutline;

/** The decisions that the rewriter needs for one class, and does not make itself. */
public interface RewriteContext {
  /** What becomes of a site. */
  enum Treatment {
    /** It is left as it is, because its operand always has the JVM's monitor. */
    UNTOUCHED,
    /** It keeps the JVM's monitor, and enforces the mode guard once it is inside. */
    GUARDED,
    /** It gets a copy of its body for each lock. */
    CHOOSING
  }

  /** What becomes of a method's {@code synchronized} modifier. */
  enum Conversion {
    KEEP,
    /** Keep it, and have the method report its entry and its exits to the profiler. */
    REPORT,
    /** Turn the method into a block, unless its locking is unstructured or it grows too large. */
    TRY,
    /** The class is being redefined and the method has lost the modifier, which can't come back. */
    MUST
  }

  /** Decides for a block, or for a call of {@code wait} or {@code notify}. */
  Treatment treatment(Locked lock);

  Conversion conversion(MethodOutline method);

  /** Registers a site and returns its number, which is the wanted one if that is free. */
  int newSite(String method, int line, Locked lock, int wanted);

  /** Whether this is the JDK's code, which is changed as little as possible. */
  boolean isJdk();

  /** Whether sites report JVM monitors to the profiler; in the JDK, whether blocks are timed. */
  boolean isMeasuring();

  /** Whether clones may carry lock fields that need resetting. */
  boolean resetsClones();

  /** Whether to inject lock fields. Asked last, once all sites are known. */
  boolean addsFields();

  /** The number of the site that the constructors share. Asked only if fields are injected. */
  int constructorSite(int wanted);
}
