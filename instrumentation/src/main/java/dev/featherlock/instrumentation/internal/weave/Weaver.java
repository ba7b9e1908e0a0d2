package dev.featherlock.instrumentation.internal.weave;

import static dev.featherlock.instrumentation.internal.classfile.MethodOutline.BLOCK;
import static dev.featherlock.instrumentation.internal.classfile.MethodOutline.CLONE_CALL;
import static dev.featherlock.instrumentation.internal.classfile.MethodOutline.MONITOR_CALL;

import dev.featherlock.instrumentation.internal.cache.RewriteCache;
import dev.featherlock.instrumentation.internal.classfile.ClassOutline;
import dev.featherlock.instrumentation.internal.classfile.ClassSource;
import dev.featherlock.instrumentation.internal.classfile.JdkClasses;
import dev.featherlock.instrumentation.internal.classfile.MethodOutline;
import dev.featherlock.instrumentation.internal.eligibility.ClassFacts;
import dev.featherlock.instrumentation.internal.eligibility.Eligibility;
import dev.featherlock.instrumentation.internal.eligibility.Trait;
import dev.featherlock.instrumentation.internal.rewrite.RewriteContext;
import dev.featherlock.instrumentation.internal.rewrite.Rewritten;
import dev.featherlock.runtime.internal.config.ClassEligibility;
import dev.featherlock.runtime.internal.monitor.Monitors;
import dev.featherlock.runtime.internal.storage.Domain;
import dev.featherlock.runtime.internal.storage.LockedClass;
import java.security.ProtectionDomain;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Takes each class file that a JVM loads, returns what to load instead, and records what was done.
 */
public final class Weaver {
  private final WeaveOptions options;
  private final WeaveListener listener;
  private final RewriteCache cache;
  private final JdkClasses jdk = new JdkClasses();
  private final RewrittenClasses rewrittenClasses;
  private final Eligibility eligibility;
  private final UnloadedClasses unloaded;

  /** The methods that lock in classes that predate the agent, each as {@code class.method}. */
  private final Set<String> earlyLockers = ConcurrentHashMap.newKeySet();

  public Weaver(WeaveOptions options, WeaveListener listener) {
    this(options, listener, RewriteCache.NONE);
  }

  /** The cache must be for this JDK and these options. */
  public Weaver(WeaveOptions options, WeaveListener listener, RewriteCache cache) {
    this.cache = cache;
    this.options = options;
    this.listener = listener;
    eligibility = new Eligibility(jdk, options.scope(), options.storage(), options.observing());
    rewrittenClasses = new RewrittenClasses(jdk, eligibility);
    unloaded = new UnloadedClasses(rewrittenClasses);
  }

  /** Notes where a loader's class comes from, and returns that place if it is known. */
  public @Nullable ClassSource noteSource(
      @Nullable ClassLoader loader, @Nullable ProtectionDomain domain) {
    return loader == null || JdkClasses.isJdkLoader(loader) ? null : unloaded.note(loader, domain);
  }

  /**
   * Returns the new class file, or null to load the class as it is. The result is recorded at once.
   * Throws only a VM error.
   */
  public byte @Nullable [] weave(
      @Nullable ClassLoader loader,
      @Nullable String name,
      byte[] classFile,
      DefinitionKind definitionKind) {
    return weave(loader, name, classFile, definitionKind, true);
  }

  /**
   * Like {@link #weave}, for a class that the JVM is loading, and may yet refuse or define from
   * another class file. For a class of the application, nothing is recorded until {@link #confirm}.
   */
  public byte @Nullable [] propose(
      @Nullable ClassLoader loader,
      @Nullable String name,
      byte[] classFile,
      DefinitionKind definitionKind) {
    return weave(loader, name, classFile, definitionKind, false);
  }

  /**
   * Records an application class that is about to be published. It is called on the thread that
   * {@linkplain #propose proposed} the class. If this throws, the definition must fail.
   *
   * @return false if the class was not made from a proposal
   */
  public boolean confirm(Class<?> type, LoadedConstants constants) {
    ClassLoader loader = type.getClassLoader();
    Draft draft = rewrittenClasses.of(loader).drafts.take(type, constants);
    if (draft != null) {
      record(loader, draft, Set.of());
      prepareReserving(type, draft.domain());
    }
    return draft != null;
  }

  /**
   * Makes the {@link LockedClass} in advance. The runtime must be able to find the lock record of
   * an object that was reserved at allocation, even with the heap full.
   */
  private static void prepareReserving(Class<?> type, @Nullable Domain domain) {
    if (domain != null && domain.allocationEpoch != 0) {
      LockedClass unused = LockedClass.of(type);
      // Withdrawing all domains reaches only those that had a LockedClass at that time.
      if (Domain.allWithdrawn) {
        Monitors.withdraw(domain);
      }
    }
  }

  /** Notes that a class is about to be published as it was compiled. */
  public void noteMissed(Class<?> type) {
    rewrittenClasses.noteMissed(type);
  }

  /** Whether a rewritten class of this loader has been confirmed since the last call. */
  public boolean takeNewlyRewritten(ClassLoader loader) {
    LoaderRecords records = rewrittenClasses.of(loader);
    boolean rewritten = records.newlyRewritten;
    if (rewritten) {
      records.newlyRewritten = false;
    }
    return rewritten;
  }

  private byte @Nullable [] weave(
      @Nullable ClassLoader loader,
      @Nullable String name,
      byte[] classFile,
      DefinitionKind definitionKind,
      boolean atOnce) {
    boolean isJdk = JdkClasses.isJdkLoader(loader);
    if (isJdk && options.observing() && !options.measuring()) {
      return null;
    }
    ClassOutline outline = null;
    try {
      outline = ClassOutline.read(classFile);
      if (definitionKind == DefinitionKind.HIDDEN) {
        rewrittenClasses.noteUnrecorded(outline.superName());
      }
      return loader == null || isJdk
          ? weaveJdk(classFile, outline)
          : weaveApplication(loader, classFile, outline, definitionKind, atOnce);
    } catch (RuntimeException | AssertionError | LinkageError failure) {
      // If the outline could not be read, this JVM will not load the class either, since it reads
      // no newer version of class files.
      reportFailure(
          outline != null ? outline.name() : name, failure, outline != null && mayLock(outline));
      return null;
    }
  }

  private static boolean mayLock(ClassOutline outline) {
    return outline.uses(BLOCK | MONITOR_CALL | CLONE_CALL);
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
    return (!options.observing() || options.measuring())
        && hasLocking(outline)
        && !new JdkPlan(this, outline).methods().isEmpty();
  }

  private boolean isKnown(ClassLoader loader, ClassOutline outline) {
    return rewrittenClasses.of(loader).classes.containsKey(outline.name());
  }

  /**
   * Whether a JDK class uses monitors. Object is left out, because the runtime itself calls its
   * {@code wait}.
   */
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
        : RecordedAnswers.rewrite(cache, classFile, outline, methods, plan).classFile();
  }

  private byte @Nullable [] weaveApplication(
      ClassLoader loader,
      byte[] classFile,
      ClassOutline outline,
      DefinitionKind definitionKind,
      boolean atOnce) {
    Draft draft = draft(loader, classFile, outline, definitionKind);
    if (!atOnce) {
      rewrittenClasses.of(loader).drafts.put(draft, classFile);
    } else if (definitionKind.isLoad()) {
      record(loader, draft, Set.of());
    } else if (definitionKind != DefinitionKind.HIDDEN && !isKnown(loader, outline)) {
      boolean early = definitionKind == DefinitionKind.REDEFINITION;
      if (early) {
        noteEarlyLockers(outline);
      }
      record(loader, draft, early ? Set.of(Trait.PREDATES_AGENT) : Set.of());
    } else if (draft.failure() != null
        || (definitionKind == DefinitionKind.HIDDEN && draft.result().classFile() != null)) {
      report(draft);
    }
    return draft.result().classFile();
  }

  private Draft draft(
      ClassLoader loader, byte[] classFile, ClassOutline outline, DefinitionKind definitionKind) {
    try {
      ApplicationPlan plan = new ApplicationPlan(this, loader, outline, definitionKind);
      List<MethodOutline> methods = new ArrayList<>();
      for (MethodOutline method : plan.methods(classFile)) {
        if (!method.isRewritten()
            && (method.uses(BLOCK | MONITOR_CALL | CLONE_CALL)
                || plan.conversion(method) != RewriteContext.Conversion.KEEP)) {
          methods.add(method);
        }
      }
      RewriteCache kept = definitionKind == DefinitionKind.HIDDEN ? RewriteCache.NONE : cache;
      return plan.draft(
          methods.isEmpty() && !plan.mayAddFields()
              ? Rewritten.UNCHANGED
              : RecordedAnswers.rewrite(kept, classFile, outline, methods, plan));
    } catch (RuntimeException | AssertionError | LinkageError failure) {
      return new Draft(outline, Rewritten.UNCHANGED, ClassEligibility.NO_SITE, null, failure);
    }
  }

  /** Records a draft under its name, in place of the record of any definition that failed. */
  private void record(ClassLoader loader, Draft draft, Set<Trait> more) {
    ClassOutline outline = draft.outline();
    Rewritten result = draft.result();
    ClassFacts facts = factsOf(loader, outline, result.converted(), result.addedFields());
    rewrittenClasses.remember(
        loader,
        outline,
        new ClassRecord(
            more.isEmpty() ? facts : facts.with(more),
            outline.superName(),
            outline.interfaces(),
            Set.copyOf(result.converted()),
            draft.constructorSite(),
            draft.domain()));
    if (result.classFile() != null) {
      rewrittenClasses.of(loader).newlyRewritten = true;
    }
    report(draft);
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
          eligibility.noteOldFrames();
        }
      }
    }
  }

  private void report(Draft draft) {
    Throwable failure = draft.failure();
    if (failure != null) {
      reportFailure(draft.outline().name(), failure, mayLock(draft.outline()));
      return;
    }
    String className = draft.outline().name().replace('/', '.');
    Rewritten result = draft.result();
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

  RewrittenClasses rewrittenClasses() {
    return rewrittenClasses;
  }

  UnloadedClasses unloaded() {
    return unloaded;
  }

  Eligibility eligibility() {
    return eligibility;
  }
}
