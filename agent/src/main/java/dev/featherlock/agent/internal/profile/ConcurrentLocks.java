package dev.featherlock.agent.internal.profile;

import static net.bytebuddy.matcher.ElementMatchers.named;
import static net.bytebuddy.matcher.ElementMatchers.namedOneOf;
import static net.bytebuddy.matcher.ElementMatchers.takesArguments;

import dev.featherlock.runtime.internal.metrics.JdkWaits;
import java.lang.instrument.ClassFileTransformer;
import java.lang.instrument.Instrumentation;
import java.lang.instrument.UnmodifiableClassException;
import java.security.ProtectionDomain;
import java.util.List;
import java.util.concurrent.locks.AbstractQueuedLongSynchronizer;
import java.util.concurrent.locks.AbstractQueuedSynchronizer;
import java.util.concurrent.locks.StampedLock;
import net.bytebuddy.ByteBuddy;
import net.bytebuddy.ClassFileVersion;
import net.bytebuddy.asm.Advice;
import net.bytebuddy.asm.AsmVisitorWrapper;
import net.bytebuddy.dynamic.ClassFileLocator;
import net.bytebuddy.dynamic.scaffold.MethodGraph;
import net.bytebuddy.dynamic.scaffold.TypeValidation;
import net.bytebuddy.implementation.Implementation;
import org.jspecify.annotations.Nullable;

/** Puts the {@link LockAdvice} into the JDK's locks, and takes it out again. */
final class ConcurrentLocks implements ClassFileTransformer {
  private static final List<Class<?>> ADVISED =
      List.of(
          AbstractQueuedSynchronizer.class,
          AbstractQueuedLongSynchronizer.class,
          StampedLock.class);

  private final Instrumentation jvm;
  private final ByteBuddy buddy =
      new ByteBuddy(ClassFileVersion.JAVA_V17)
          .with(TypeValidation.DISABLED)
          .with(MethodGraph.Compiler.ForDeclaredMethods.INSTANCE)
          .with(Implementation.Context.Disabled.Factory.INSTANCE);
  private final AsmVisitorWrapper advice =
      new AsmVisitorWrapper.ForDeclaredMethods()
          .method(named("acquire").and(takesArguments(6)), Advice.to(LockAdvice.Acquire.class))
          .method(
              namedOneOf("acquireRead", "acquireWrite").and(takesArguments(3)),
              Advice.to(LockAdvice.AcquireStamp.class))
          .method(
              namedOneOf(
                  "release",
                  "releaseShared",
                  "releaseWrite",
                  "unlockRead",
                  "tryUnlockRead",
                  "unstampedUnlockRead"),
              Advice.to(LockAdvice.Release.class));

  /** The JVM drops what a transformer throws. */
  private volatile @Nullable Throwable failure;

  ConcurrentLocks(Instrumentation jvm) {
    this.jvm = jvm;
  }

  void advise() throws UnmodifiableClassException {
    JdkWaits.prepare(ConcurrentLocks.class.getClassLoader());
    jvm.addTransformer(this, true);
    retransform();
    if (failure != null) {
      throw new IllegalStateException(failure);
    }
  }

  void restore() throws UnmodifiableClassException {
    jvm.removeTransformer(this);
    retransform();
  }

  @Override
  public byte @Nullable [] transform(
      @Nullable ClassLoader loader,
      @Nullable String name,
      @Nullable Class<?> redefined,
      @Nullable ProtectionDomain domain,
      byte[] classFile) {
    if (redefined == null || !ADVISED.contains(redefined)) {
      return null;
    }
    try {
      return buddy
          .decorate(redefined, ClassFileLocator.Simple.of(redefined.getName(), classFile))
          .visit(advice)
          .make()
          .getBytes();
    } catch (RuntimeException | LinkageError e) {
      failure = e;
      return null;
    }
  }

  private void retransform() throws UnmodifiableClassException {
    jvm.retransformClasses(ADVISED.toArray(new Class<?>[0]));
  }
}
