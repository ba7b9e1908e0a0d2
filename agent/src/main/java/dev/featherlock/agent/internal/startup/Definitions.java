package dev.featherlock.agent.internal.startup;

import dev.featherlock.instrumentation.internal.classfile.JdkClasses;
import dev.featherlock.instrumentation.internal.weave.HeapRoom;
import dev.featherlock.instrumentation.internal.weave.Weaver;
import dev.featherlock.runtime.internal.config.ClassSupport;
import dev.featherlock.runtime.internal.vm.Carriers;
import dev.featherlock.runtime.internal.vm.OwnWork;
import dev.featherlock.runtime.internal.vm.StackRoom;
import java.lang.reflect.Method;
import java.security.PrivilegedAction;

/**
 * Checks each definition and redefinition against what the transformer did.
 *
 * <p>HotSpot calls {@code ClassLoader.addClass} for every class of every loader but the boot
 * loader: on the defining thread, only for the definition that wins, and before any other thread
 * can find the class. An error there fails the definition. So that is where the result of rewriting
 * enters the record of rewritten classes, and where a class is refused that was missed for lack of
 * heap or stack. The error is the one that the JVM would have thrown with a little less room. It is
 * never a {@link LinkageError}, which the JVM would remember.
 *
 * <p>A class that was missed for any other reason would be missed again, so it is let through, and
 * is left to {@link MissedClasses}.
 */
final class Definitions implements ClassSupport {
  /**
   * The stack, in units of {@link StackRoom}, that is more than the JVM needs to call a transformer
   * from where it defines a class.
   */
  private static final int PROBES_TO_TRANSFORM = 2;

  private final Transformer transformer;
  private final Weaver weaver;
  private final MissedClasses missed;
  private final boolean observing;

  Definitions(Transformer transformer, Weaver weaver, MissedClasses missed, boolean observing) {
    this.transformer = transformer;
    this.weaver = weaver;
    this.missed = missed;
    this.observing = observing;
  }

  @Override
  public byte[] rewriteHidden(ClassLoader loader, byte[] classFile) {
    missed.searchIfSuspicious();
    // A virtual thread inside a transformer is pinned, and may wait for the weaver's monitors. So
    // this thread must not lose its carrier while it holds one of them.
    Carriers.pin();
    try {
      return transformer.rewriteHidden(loader, classFile);
    } finally {
      Carriers.unpin();
    }
  }

  @Override
  public void confirmDefinition(Class<?> type) {
    OwnWork.run(
        new PrivilegedAction<Boolean>() {
          @Override
          public Boolean run() {
            return confirm(type);
          }
        });
  }

  /** Returns whether the class was made from the transformer's result. */
  private boolean confirm(Class<?> type) {
    ClassLoader loader = type.getClassLoader();
    boolean woven =
        JdkClasses.isJdkLoader(loader)
            ? transformer.shown.contains(type)
            : weaver.confirm(type, ShownJdkClasses.CONSTANTS);
    if (woven || observing) {
      return woven;
    }
    String name = type.getName().replace('.', '/');
    if (!transformer.isOurs(loader, name)) {
      refuseIfShortOfRoom(name);
      weaver.noteMissed(type);
      missed.add(type);
    }
    return false;
  }

  private void refuseIfShortOfRoom(String name) {
    ThreadWork work = ThreadWork.current();
    if (work.gaveUp && (work.gaveUpOn == null || work.gaveUpOn.equals(name))) {
      work.gaveUp = false;
      throw work.shortage();
    }
    StackRoom.require(PROBES_TO_TRANSFORM);
    int shortages = missed.shortages.count();
    if (shortages != work.shortagesRefusedFor && !work.mayBeUnobserved()) {
      work.shortagesRefusedFor = shortages;
      throw ThreadWork.noHeap();
    }
  }

  @Override
  public boolean afterDefinition(ClassLoader loader) {
    missed.searchIfSuspicious();
    return weaver.takeNewlyRewritten(loader);
  }

  @Override
  public Object beforeRedefinition(Object[] classes) {
    Redefinition redefinition = Redefinition.begin(classes);
    ThreadWork.current().failedRedefinition = false;
    // If there is no heap to call the transformer, it is better that the whole request fails.
    HeapRoom.require();
    return redefinition;
  }

  @Override
  public void afterRedefinition(Object begun) {
    Redefinition redefinition = (Redefinition) begun;
    if (!redefinition.isComplete()) {
      missed.add(redefinition);
    }
    missed.searchIfSuspicious();
  }

  @Override
  public Throwable causeOfRefusal(ClassFormatError refusal) {
    ThreadWork work = ThreadWork.current();
    boolean ours = work.failedRedefinition;
    work.failedRedefinition = false;
    return ours ? work.shortage() : refusal;
  }

  @Override
  public void beforeStart(Thread thread) {
    // The JDK may start a carrier at a point where a redefinition would wait for this thread, and
    // the runtime starts a thread of its own from inside a lock.
    if (!ThreadWork.isCarrier(thread) && !thread.getName().startsWith("featherlock-")) {
      missed.searchIfAffordable();
    }
  }

  @Override
  public boolean wasSynchronized(Method method) {
    return weaver.loadedClasses().wasSynchronized(method);
  }
}
