package dev.featherlock.agent.internal.profile;

import static net.bytebuddy.matcher.ElementMatchers.namedOneOf;
import static net.bytebuddy.matcher.ElementMatchers.takesArguments;

import dev.featherlock.runtime.internal.profile.ConcurrentLockAdapter;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.locks.StampedLock;
import net.bytebuddy.ByteBuddy;
import net.bytebuddy.ClassFileVersion;
import net.bytebuddy.asm.Advice;
import net.bytebuddy.asm.AsmVisitorWrapper;
import net.bytebuddy.description.method.MethodDescription;
import net.bytebuddy.dynamic.ClassFileLocator;
import net.bytebuddy.dynamic.scaffold.MethodGraph;
import net.bytebuddy.dynamic.scaffold.TypeValidation;
import net.bytebuddy.implementation.Implementation;
import net.bytebuddy.matcher.ElementMatcher;

/** Has Byte Buddy copy the {@link LockAdvice} into the class file of one of the JDK's locks. */
final class Adviser {
  private static final String ADVICE_CALLS =
      ConcurrentLockAdapter.class.getName().replace('.', '/');

  private final ByteBuddy buddy =
      new ByteBuddy(ClassFileVersion.JAVA_V17)
          .with(TypeValidation.DISABLED)
          .with(MethodGraph.Compiler.ForDeclaredMethods.INSTANCE)
          .with(Implementation.Context.Disabled.Factory.INSTANCE);
  private final Advice release = Advice.to(LockAdvice.Release.class);
  private final Targets ofQueue =
      new Targets(
          Advice.to(LockAdvice.Acquire.class),
          6,
          List.of("acquire"),
          List.of("release", "releaseShared"));
  private final Targets ofStamps =
      new Targets(
          Advice.to(LockAdvice.AcquireStamp.class),
          3,
          List.of("acquireRead", "acquireWrite"),
          List.of("releaseWrite", "unlockRead", "tryUnlockRead", "unstampedUnlockRead"));

  /**
   * The methods to advise in one class. The acquiring methods are matched by their number of
   * arguments too.
   */
  private record Targets(
      Advice acquire, int arguments, List<String> acquiring, List<String> releasing) {}

  /** A class file, and the names of the methods that should have got advice but are not there. */
  @SuppressWarnings("ArrayRecordComponent") // The record is only passed on, and never compared.
  record Advised(byte[] classFile, Set<String> unmatched) {}

  Advised advise(Class<?> type, byte[] classFile) {
    if (new String(classFile, StandardCharsets.ISO_8859_1).contains(ADVICE_CALLS)) {
      // Another agent has redefined the class with the bytes that it captured after this one.
      return new Advised(classFile, Set.of());
    }
    Targets targets = type == StampedLock.class ? ofStamps : ofQueue;
    Set<String> unmatched = new TreeSet<>(targets.acquiring());
    unmatched.addAll(targets.releasing());
    AsmVisitorWrapper advice =
        new AsmVisitorWrapper.ForDeclaredMethods()
            .method(
                oneOf(targets.acquiring()).and(takesArguments(targets.arguments())),
                removeNameFrom(unmatched),
                targets.acquire())
            .method(oneOf(targets.releasing()), removeNameFrom(unmatched), release);
    byte[] advised =
        buddy
            .decorate(type, ClassFileLocator.Simple.of(type.getName(), classFile))
            .visit(advice)
            .make()
            .getBytes();
    return new Advised(advised, unmatched);
  }

  private static ElementMatcher.Junction<MethodDescription> oneOf(List<String> names) {
    return namedOneOf(names.toArray(new String[0]));
  }

  /** Changes nothing in a method, and removes its name from the set. */
  private static AsmVisitorWrapper.ForDeclaredMethods.MethodVisitorWrapper removeNameFrom(
      Set<String> names) {
    return (type, method, visitor, context, pool, writerFlags, readerFlags) -> {
      names.remove(method.getName());
      return visitor;
    };
  }
}
