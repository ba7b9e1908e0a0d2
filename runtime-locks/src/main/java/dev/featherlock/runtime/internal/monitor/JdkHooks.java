package dev.featherlock.runtime.internal.monitor;

import dev.featherlock.runtime.internal.config.ClassSupport;
import dev.featherlock.runtime.internal.parking.Queues;
import dev.featherlock.runtime.internal.storage.Domain;
import dev.featherlock.runtime.internal.vm.Interrupts;
import dev.featherlock.runtime.internal.vm.OwnWork;
import dev.featherlock.runtime.internal.vm.StackRoom;
import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.Arrays;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/** Called from a few methods of {@code java.base}, to keep the agent invisible to applications. */
public final class JdkHooks {
  /** The flag of {@code ClassLoader.defineClass0} for a hidden class. */
  private static final int HIDDEN_CLASS = 0x2;

  /**
   * How much stack to require, in multiples of {@link StackRoom#require()}. One of them covers the
   * JVM's call of a transformer and the rewriting of a plain class.
   */
  private static final int PROBES_TO_REWRITE = 3;

  private static final String FACADE = Monitors.FACADE.replace('/', '.');

  private static volatile @Nullable ClassSupport support;

  private static volatile @Nullable IntConsumer beforeConnection;

  private static volatile @Nullable Consumer<Thread> beforeStart;

  private JdkHooks() {}

  public static void install(ClassSupport support) {
    JdkHooks.support = support;
  }

  /**
   * Comes before a loader defines a class. With too little stack the class would be refused later
   * anyway, but only after the JVM has printed that it could not call the transformer.
   */
  public static void aboutToDefine(@Nullable ClassLoader loader) {
    if (supportFor(loader) != null) {
      StackRoom.require(PROBES_TO_REWRITE);
    }
  }

  /** Called by the JVM before any thread can find a new class. An error fails the definition. */
  public static void aboutToPublish(ClassLoader loader, Class<?> type) {
    ClassSupport rewriter = supportFor(loader);
    if (rewriter != null) {
      rewriter.confirmDefinition(type);
    }
  }

  /** Comes after a loader has defined a class, when it is too late to fail. */
  public static void defined(ClassLoader loader) {
    try {
      ClassSupport rewriter = supportFor(loader);
      if (rewriter != null && rewriter.afterDefinition(loader)) {
        resolveFacade(loader);
      }
    } catch (OutOfMemoryError | StackOverflowError later) {
      // All of it is tried again, or done when it is needed.
    }
  }

  /**
   * Has a loader find the classes that every site names. The JVM would otherwise call the loader at
   * the first acquisition, where that may fail for lack of heap.
   */
  public static void resolveFacade(ClassLoader loader) {
    try {
      Class.forName(FACADE, false, loader);
      Class.forName("java.lang.Object", false, loader);
    } catch (ClassNotFoundException | RuntimeException | LinkageError refused) {
      // A site will ask again.
    }
  }

  /** The bytes to define for a class that a {@code Lookup} defines. */
  public static byte[] classToDefine(@Nullable ClassLoader loader, byte[] classFile, int flags) {
    if ((flags & HIDDEN_CLASS) == 0) {
      aboutToDefine(loader);
      return classFile;
    }
    // The stack is not probed, because the JVM calls no transformer here, and most hidden classes
    // need only be scanned.
    ClassSupport rewriter = supportFor(loader);
    if (rewriter == null || loader == null) {
      return classFile;
    }

    byte[] rewritten = rewriter.rewriteHidden(loader, classFile);
    if (rewritten != classFile) {
      resolveFacade(loader);
    }
    return rewritten;
  }

  /** Comes before an agent has classes redefined. An error fails that request as a whole. */
  public static @Nullable Object aboutToRedefine(Object[] classes) {
    ClassSupport rewriter = support;
    if (rewriter == null) {
      return null;
    }
    StackRoom.require(PROBES_TO_REWRITE);
    return rewriter.beforeRedefinition(classes);
  }

  /** Follows a redefinition that has succeeded, with the result of {@link #aboutToRedefine}. */
  public static void redefined(@Nullable Object redefinition) {
    ClassSupport rewriter = support;
    if (rewriter != null && redefinition != null) {
      rewriter.afterRedefinition(redefinition);
    }
  }

  /** The error to throw in place of the JVM's refusal of a redefinition. */
  public static Throwable notRedefined(ClassFormatError refusal) {
    ClassSupport rewriter = support;
    return rewriter == null ? refusal : rewriter.causeOfRefusal(refusal);
  }

  /**
   * Returns the rewriter, or null for the agent's own loader, whose classes are never rewritten.
   */
  private static @Nullable ClassSupport supportFor(@Nullable ClassLoader loader) {
    ClassSupport rewriter = support;
    return rewriter != null && loader != rewriter.getClass().getClassLoader() ? rewriter : null;
  }

  /** Hides injected fields from reflection, so that no field-by-field copy duplicates a lock. */
  public static Field[] visibleFields(Field[] declared) {
    Field[] visible = new Field[declared.length];
    int count = 0;
    for (Field field : declared) {
      if (!field.getName().startsWith(Domain.FIELD_PREFIX)) {
        visible[count++] = field;
      }
    }
    return count == declared.length ? declared : Arrays.copyOf(visible, count);
  }

  /** A member's modifiers as compiled, which the default {@code serialVersionUID} is a hash of. */
  public static int compiledModifiers(Member member) {
    ClassSupport rewriter = support;
    boolean cleared =
        rewriter != null && member instanceof Method method && rewriter.wasSynchronized(method);
    return member.getModifiers() | (cleared ? Modifier.SYNCHRONIZED : 0);
  }

  /** Hides the application's security manager from the agent's {@link OwnWork}. */
  @SuppressWarnings("removal") // JDK 17 may run with one.
  public static @Nullable SecurityManager securityManager(@Nullable SecurityManager installed) {
    return installed == null || OwnWork.isRunning() ? null : installed;
  }

  /** Has this done before any socket of the JVM connects, with the remote port. */
  public static void beforeEachConnection(IntConsumer action) {
    beforeConnection = action;
  }

  /** Has this done before any thread starts, on the thread that starts it; null for nothing. */
  public static void beforeEachStart(@Nullable Consumer<Thread> action) {
    beforeStart = action;
  }

  public static void aboutToStart(Thread thread) {
    ClassSupport rewriter = support;
    if (rewriter != null) {
      rewriter.beforeStart(thread);
    }
    Consumer<Thread> action = beforeStart;
    if (action != null) {
      action.accept(thread);
    }
  }

  public static void aboutToConnect(int port) {
    IntConsumer action = beforeConnection;
    if (action != null) {
      action.accept(port);
    }
  }

  /** Reports a thread that is parked for one of the agent's locks as blocked. */
  public static Thread.State threadState(Thread.State state, Thread thread) {
    boolean parked = state == Thread.State.WAITING || state == Thread.State.TIMED_WAITING;
    return parked && LockSupport.getBlocker(thread) instanceof Queues
        ? Thread.State.BLOCKED
        : state;
  }

  /** Reports the interrupt of a blocked thread, which has to clear its status in order to park. */
  public static boolean interruptStatus(boolean status, Thread thread) {
    return status || Interrupts.isHidden(thread);
  }
}
