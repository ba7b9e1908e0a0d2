package dev.featherlock.instrumentation.internal.weave;

import static dev.featherlock.instrumentation.internal.classfile.MethodOutline.BLOCK;
import static dev.featherlock.instrumentation.internal.classfile.MethodOutline.CLONE_CALL;
import static dev.featherlock.instrumentation.internal.classfile.MethodOutline.MONITOR_CALL;

import dev.featherlock.instrumentation.internal.cache.Memo;
import dev.featherlock.instrumentation.internal.classfile.ClassOutline;
import dev.featherlock.instrumentation.internal.classfile.ClassSource;
import dev.featherlock.instrumentation.internal.classfile.JdkClasses;
import dev.featherlock.instrumentation.internal.classfile.MethodOutline;
import dev.featherlock.instrumentation.internal.ownership.ClassFacts;
import dev.featherlock.instrumentation.internal.ownership.Ownership;
import dev.featherlock.instrumentation.internal.ownership.Trait;
import dev.featherlock.instrumentation.internal.rewrite.RewriteContext;
import dev.featherlock.instrumentation.internal.rewrite.Rewritten;
import dev.featherlock.runtime.internal.config.OwnershipPolicy;
import java.security.ProtectionDomain;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Takes each class file that a JVM loads, returns what to load instead, and keeps the evidence. */
public final class Weaver {
  private final WeaveOptions options;
  private final WeaveListener listener;
  private final Memo memo;
  private final JdkClasses jdk = new JdkClasses();
  private final Evidence evidence;
  private final Ownership ownership;
  private final UnloadedClasses unloaded;

  /** The methods that lock in classes that predate the agent, each as {@code class.method}. */
  private final Set<String> earlyLockers = ConcurrentHashMap.newKeySet();

  public Weaver(WeaveOptions options, WeaveListener listener) {
    this(options, listener, Memo.NONE);
  }

  /** The memo must be for this JDK and these options. */
  public Weaver(WeaveOptions options, WeaveListener listener, Memo memo) {
    this.memo = memo;
    this.options = options;
    this.listener = listener;
    ownership = new Ownership(jdk, options.scope(), options.storage(), options.observing());
    evidence = new Evidence(jdk, ownership);
    unloaded = new UnloadedClasses(evidence);
  }

  /** Hears where a loader's class comes from, and returns that place if it is known. */
  public @Nullable ClassSource noteSource(
      @Nullable ClassLoader loader, @Nullable ProtectionDomain domain) {
    return loader == null || JdkClasses.isJdkLoader(loader) ? null : unloaded.note(loader, domain);
  }

  /** Returns the new class file, or null to load the class as it is. Throws only a VM error. */
  public byte @Nullable [] weave(
      @Nullable ClassLoader loader, @Nullable String name, byte[] classFile, Occasion occasion) {
    boolean isJdk = JdkClasses.isJdkLoader(loader);
    if (isJdk && options.observing()) {
      return null;
    }
    ClassOutline outline = null;
    try {
      outline = ClassOutline.read(classFile);
      if (occasion == Occasion.HIDDEN) {
        evidence.noteUnrecorded(outline);
      }
      return loader == null || isJdk
          ? weaveJdk(classFile, outline)
          : weaveApplication(loader, classFile, outline, occasion);
    } catch (RuntimeException | AssertionError | LinkageError failure) {
      // What can't be outlined is not a class that this JVM will load: it reads no newer version.
      boolean mayLock = outline != null && outline.uses(BLOCK | MONITOR_CALL | CLONE_CALL);
      if (outline != null && loader != null && !isJdk && occasion != Occasion.HIDDEN) {
        rememberUnchanged(loader, outline, occasion);
      }
      reportFailure(outline != null ? outline.name() : name, failure, mayLock);
      return null;
    }
  }

  private void rememberUnchanged(ClassLoader loader, ClassOutline outline, Occasion occasion) {
    if (!isKnown(loader, outline)) {
      ClassFacts facts = factsOf(loader, outline, Set.of(), false);
      evidence.remember(
          loader,
          outline,
          new ClassRecord(
              facts,
              outline.superName(),
              outline.interfaces(),
              Set.of(),
              OwnershipPolicy.NO_SITE,
              null));
    } else if (occasion == Occasion.LOAD || occasion == Occasion.NESTED_LOAD) {
      evidence.amend(loader, outline, Set.of());
    }
  }

  /**
   * Tells the listener that a class will be loaded as it is.
   *
   * @param name its internal name, if known
   * @param mayLock whether it may have locking code
   */
  public void reportFailure(@Nullable String name, Throwable cause, boolean mayLock) {
    listener.failed(
        name == null ? "(unnamed)" : name.replace('/', '.'),
        cause,
        mayLock && !options.observing());
  }

  /** Whether {@link #weave} might change this class of the JDK, as far as a quick look can tell. */
  public boolean mayChangeJdkClass(byte[] classFile) {
    ClassOutline outline = ClassOutline.read(classFile);
    return !options.observing()
        && hasLocking(outline)
        && !new JdkPlan(this, outline).methods().isEmpty();
  }

  private boolean isKnown(ClassLoader loader, ClassOutline outline) {
    return evidence.of(loader).classes.containsKey(outline.name());
  }

  /** Object doesn't count: its own wait() is what the runtime calls in the end. */
  private static boolean hasLocking(ClassOutline jdkClass) {
    return jdkClass.uses(BLOCK | MONITOR_CALL) && jdkClass.superName() != null;
  }

  private byte @Nullable [] weaveJdk(byte[] classFile, ClassOutline outline) {
    if (!hasLocking(outline)) {
      return null;
    }
    JdkPlan plan = new JdkPlan(this, outline);
    List<MethodOutline> methods = plan.methods();
    return methods.isEmpty()
        ? null
        : Transcript.rewrite(memo, classFile, outline, methods, plan).classFile();
  }

  private byte @Nullable [] weaveApplication(
      ClassLoader loader, byte[] classFile, ClassOutline outline, Occasion occasion) {
    ApplicationPlan plan = new ApplicationPlan(this, loader, outline, occasion);
    boolean first = occasion != Occasion.HIDDEN && !isKnown(loader, outline);
    List<MethodOutline> methods = new ArrayList<>();
    for (MethodOutline method : plan.methods(classFile)) {
      if (!method.isRewritten()
          && (method.uses(BLOCK | MONITOR_CALL | CLONE_CALL)
              || plan.conversion(method) != RewriteContext.Conversion.KEEP)) {
        methods.add(method);
      }
    }
    Rewritten result =
        methods.isEmpty() && !plan.mayAddFields()
            ? Rewritten.UNCHANGED
            : Transcript.rewrite(
                occasion == Occasion.HIDDEN ? Memo.NONE : memo, classFile, outline, methods, plan);
    if (first) {
      ClassFacts facts = factsOf(loader, outline, result.converted(), result.addedFields());
      if (plan.predatesAgent()) {
        facts = facts.with(Set.of(Trait.PREDATES_AGENT));
        noteEarlyLockers(outline);
      }
      evidence.remember(loader, outline, plan.record(facts, result.converted()));
    } else if (occasion == Occasion.LOAD || occasion == Occasion.NESTED_LOAD) {
      evidence.amend(loader, outline, result.converted());
    }
    if (first || (occasion == Occasion.HIDDEN && result.classFile() != null)) {
      report(outline.name().replace('/', '.'), result);
    }
    return result.classFile();
  }

  ClassFacts factsOf(
      ClassLoader loader, ClassOutline outline, Set<String> converted, boolean hasFields) {
    ClassFacts facts = ClassFacts.ofApplication(outline, converted, hasFields);
    return Exclusions.coverThroughInterface(this, loader, outline)
        ? facts.with(Set.of(Trait.IMPLEMENTS_EXCLUDED))
        : facts;
  }

  private void noteEarlyLockers(ClassOutline outline) {
    for (MethodOutline method : outline.methods()) {
      if (method.uses(BLOCK | MONITOR_CALL)) {
        earlyLockers.add(outline.name().replace('/', '.') + "." + method.name());
      }
    }
  }

  /**
   * Looks for threads that still run locking code as it was compiled. Called once the classes that
   * predate the agent have been woven.
   */
  public void lookForOldFrames() {
    if (earlyLockers.isEmpty()) {
      return;
    }
    for (StackTraceElement[] trace : Thread.getAllStackTraces().values()) {
      for (StackTraceElement frame : trace) {
        if (earlyLockers.contains(frame.getClassName() + "." + frame.getMethodName())) {
          ownership.noteOldFrames();
        }
      }
    }
  }

  private void report(String className, Rewritten result) {
    for (Map.Entry<String, String> fallback : result.fallbacks().entrySet()) {
      listener.fellBack(className, fallback.getKey(), fallback.getValue());
    }
    RuntimeException error = result.error();
    if (error != null) {
      listener.failed(className, error, false);
    } else if (result.classFile() != null) {
      listener.rewritten(className);
    } else {
      listener.leftAlone(className);
    }
  }

  /** The answers to the runtime's questions, and to users', from what this weaver has seen. */
  public LoadedClasses loadedClasses() {
    return new LoadedClasses(this);
  }

  public JdkClasses jdk() {
    return jdk;
  }

  WeaveOptions options() {
    return options;
  }

  Evidence evidence() {
    return evidence;
  }

  UnloadedClasses unloaded() {
    return unloaded;
  }

  Ownership ownership() {
    return ownership;
  }
}
