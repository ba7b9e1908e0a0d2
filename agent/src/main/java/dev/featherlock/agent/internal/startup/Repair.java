package dev.featherlock.agent.internal.startup;

import dev.featherlock.agent.internal.options.Log;
import dev.featherlock.instrumentation.internal.weave.Weaver;
import dev.featherlock.runtime.internal.vm.Carriers;
import dev.featherlock.runtime.internal.vm.OwnWork;
import java.lang.instrument.Instrumentation;
import java.lang.instrument.UnmodifiableClassException;
import java.security.PrivilegedAction;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Retransforms classes that were missed. Their blocks then enforce the mode guard, like those of a
 * class that was loaded before the agent. If that cannot be done, or a thread may already be
 * running the old code, every object is handed back to the JVM for good.
 */
final class Repair {
  private final Instrumentation jvm;
  private final Transformer transformer;
  private final Weaver weaver;
  private final Log log;

  /** Tells whether a class still needs to be repaired. */
  interface Pending {
    boolean isMissed(Class<?> type);
  }

  Repair(Instrumentation jvm, Transformer transformer, Weaver weaver, Log log) {
    this.jvm = jvm;
    this.transformer = transformer;
    this.weaver = weaver;
    this.log = log;
  }

  /**
   * Whether a class of the boot loader may need any change. This reads its class file, which is
   * quicker than retransforming it.
   */
  boolean isNeededBy(Class<?> type) {
    String name = type.getName().replace('.', '/');
    if (transformer.isOurs(null, name) || !jvm.isModifiableClass(type)) {
      return false;
    }
    byte[] classFile = weaver.jdk().read(name);
    return classFile == null
        || transformer.patchedClasses().contains(name)
        || weaver.mayChangeJdkClass(classFile);
  }

  /** Returns false if it must be tried again, because the JVM skipped the transformer. */
  boolean retransform(List<Class<?>> classes, Pending pending) {
    Class<?>[] batch = classes.toArray(new Class<?>[0]);
    Redefinition attempt = Redefinition.begin(batch);
    Throwable refusal = null;
    try {
      // This runs other agents' transformers, and so is not the agent's own work.
      jvm.retransformClasses(batch);
    } catch (UnmodifiableClassException | RuntimeException | LinkageError | InternalError failure) {
      refusal = failure;
    }
    if (refusal != null && batch.length > 1) {
      // The JVM refuses a batch as a whole.
      boolean done = true;
      for (Class<?> type : batch) {
        done &= retransform(List.of(type), pending);
      }
      return done;
    }
    if (refusal == null && !attempt.isComplete()) {
      return false;
    }
    Throwable cause = refusal;
    return OwnWork.run(
        new PrivilegedAction<Boolean>() {
          @Override
          public Boolean run() {
            Set<String> running = runningClasses();
            for (Class<?> type : batch) {
              // If another thread has repaired the class first, it has checked the stacks. A frame
              // that is there now runs the new code.
              if (pending.isMissed(type) && (attempt.wasChanged(type) || !attempt.wasShown(type))) {
                report(type.getName(), cause, running);
              }
            }
            return true;
          }
        });
  }

  private void report(String name, @Nullable Throwable refusal, Set<String> running) {
    if (refusal != null) {
      weaver.reportFailure(name, refusal, true);
    } else if (running.contains(name)) {
      // A frame keeps the code that it was entered with.
      Throwable late = new IllegalStateException("it was missed, and a thread is running it");
      weaver.reportFailure(name, late, true);
    } else if (Carriers.haveBeenUsed()) {
      // Thread.getAllStackTraces omits virtual threads, so any of them may be inside the class.
      String why = "it was missed, and a virtual thread may be running it";
      weaver.reportFailure(name, new IllegalStateException(why), true);
    } else {
      log.debug("rewrote " + name + ", which had been missed");
    }
  }

  private static Set<String> runningClasses() {
    Set<String> names = new HashSet<>();
    for (StackTraceElement[] trace : Thread.getAllStackTraces().values()) {
      for (StackTraceElement frame : trace) {
        names.add(frame.getClassName());
      }
    }
    return names;
  }
}
