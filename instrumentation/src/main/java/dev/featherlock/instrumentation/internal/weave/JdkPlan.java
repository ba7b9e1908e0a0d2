package dev.featherlock.instrumentation.internal.weave;

import dev.featherlock.instrumentation.internal.classfile.ClassOutline;
import dev.featherlock.instrumentation.internal.classfile.MethodOutline;
import dev.featherlock.instrumentation.internal.rewrite.Locked;
import dev.featherlock.instrumentation.internal.rewrite.RewriteContext;
import dev.featherlock.runtime.internal.config.ClassEligibility;
import dev.featherlock.runtime.internal.storage.Site;
import dev.featherlock.runtime.internal.storage.Sites;
import java.util.ArrayList;
import java.util.List;

/**
 * What to do with one class of the JDK. Its locks stay the JVM's; but a block, {@code wait} or
 * {@code notify} that could be given an application's object must use that object's one lock. While
 * measuring, its blocks are timed too.
 */
final class JdkPlan implements RewriteContext {
  private final Weaver weaver;
  private final ClassOutline outline;
  private final boolean thisIsAlwaysJvm;
  private final boolean observing;
  private final boolean timed;

  JdkPlan(Weaver weaver, ClassOutline outline) {
    this.weaver = weaver;
    this.outline = outline;
    thisIsAlwaysJvm = weaver.eligibility().isAlwaysJvm(outline);
    observing = weaver.options().observing();
    timed = weaver.options().measuring() && canBeTimed(outline.name());
  }

  /**
   * Timing may take a stack trace. That is unsafe while a virtual thread is mounted or unmounted,
   * and would make the flight recorder record an exception from inside its own locks.
   */
  private static boolean canBeTimed(String name) {
    return !name.startsWith("java/lang/VirtualThread")
        && !name.startsWith("jdk/internal/vm/")
        && !name.startsWith("jdk/jfr/");
  }

  /** The methods that have to be looked at. */
  List<MethodOutline> methods() {
    int doubtful =
        MethodOutline.MONITOR_CALL
            | (thisIsAlwaysJvm ? MethodOutline.BLOCK_ON_OTHER : MethodOutline.BLOCK);
    int wanted = (observing ? 0 : doubtful) | (timed ? MethodOutline.BLOCK : 0);
    List<MethodOutline> methods = new ArrayList<>();
    for (MethodOutline method : outline.methods()) {
      if (method.uses(wanted) && !method.isRewritten()) {
        methods.add(method);
      }
    }
    return methods;
  }

  @Override
  public Treatment treatment(Locked lock) {
    return observing || isAlwaysJvm(lock) ? Treatment.UNTOUCHED : Treatment.GUARDED;
  }

  private boolean isAlwaysJvm(Locked lock) {
    if (lock.literal() != null) {
      // A class that the JDK's loaders can resolve is theirs.
      return true;
    }
    String type = lock.type();
    return type.equals(outline.name()) ? thisIsAlwaysJvm : weaver.eligibility().isAlwaysJvm(type);
  }

  @Override
  public Conversion conversion(MethodOutline method) {
    return Conversion.KEEP;
  }

  @Override
  public int newSite(String method, int line, Locked lock, int wanted) {
    return Sites.register(
        null,
        new Site(outline.name().replace('/', '.'), method, line, "java.lang.Object", null, false),
        wanted);
  }

  @Override
  public boolean isJdk() {
    return true;
  }

  @Override
  public boolean isMeasuring() {
    return timed;
  }

  @Override
  public boolean resetsClones() {
    return false;
  }

  @Override
  public boolean addsFields() {
    return false;
  }

  @Override
  public int constructorSite(int wanted) {
    return ClassEligibility.NO_SITE;
  }
}
