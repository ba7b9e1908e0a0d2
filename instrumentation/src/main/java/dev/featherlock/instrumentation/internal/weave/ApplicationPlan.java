package dev.featherlock.instrumentation.internal.weave;

import dev.featherlock.instrumentation.internal.classfile.ClassOutline;
import dev.featherlock.instrumentation.internal.classfile.JdkClasses;
import dev.featherlock.instrumentation.internal.classfile.MethodOutline;
import dev.featherlock.instrumentation.internal.eligibility.Storage;
import dev.featherlock.instrumentation.internal.eligibility.Trait;
import dev.featherlock.instrumentation.internal.rewrite.Locked;
import dev.featherlock.instrumentation.internal.rewrite.RewriteContext;
import dev.featherlock.instrumentation.internal.rewrite.Rewritten;
import dev.featherlock.runtime.internal.config.ClassEligibility;
import dev.featherlock.runtime.internal.storage.Domain;
import dev.featherlock.runtime.internal.storage.Site;
import dev.featherlock.runtime.internal.storage.Sites;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What to do with one application class. */
final class ApplicationPlan implements RewriteContext {
  private final Weaver weaver;
  private final WeaveOptions options;
  private final ClassLoader loader;
  private final ClassOutline outline;
  private final boolean attached;
  private final boolean hidden;
  private final boolean predatesAgent;

  /** Set if the class is being loaded, so that it may gain fields and lose modifiers. */
  private final @Nullable Prediction prediction;

  /**
   * Set if the class is loaded and recorded already, so that its fields and modifiers are fixed.
   */
  private final @Nullable ClassRecord earlier;

  private @Nullable Domain domain;
  private int constructorSite = ClassEligibility.NO_SITE;

  ApplicationPlan(
      Weaver weaver, ClassLoader loader, ClassOutline outline, DefinitionKind definitionKind) {
    this.weaver = weaver;
    this.options = weaver.options();
    this.loader = loader;
    this.outline = outline;
    attached = definitionKind == DefinitionKind.ATTACHED;
    hidden = definitionKind == DefinitionKind.HIDDEN;
    earlier =
        definitionKind == DefinitionKind.HIDDEN || definitionKind.isLoad()
            ? null
            : weaver.rewrittenClasses().of(loader).classes.get(outline.name());
    predatesAgent =
        earlier != null
            ? earlier.facts().has(Trait.PREDATES_AGENT)
            : definitionKind == DefinitionKind.REDEFINITION;
    prediction =
        definitionKind == DefinitionKind.LOAD ? new Prediction(weaver, loader, outline) : null;
  }

  /** The methods to look at, among them those that lost their modifier when first loaded. */
  List<MethodOutline> methods(byte[] classFile) {
    return earlier == null || earlier.converted().isEmpty()
        ? outline.methods()
        : ClassOutline.read(classFile, earlier.converted()).methods();
  }

  /** Whether the class may get fields even if it has no locking code. */
  boolean mayAddFields() {
    return prediction != null ? prediction.isLocked() : addsFields();
  }

  @Override
  public Treatment treatment(Locked lock) {
    if (!options.observing() && !isAlwaysJvm(lock)) {
      // A class that was loaded before the agent takes nothing over, because the stacks have not
      // yet been checked for threads that run its old code.
      return predatesAgent || isExcludedPlainLock(lock) ? Treatment.GUARDED : Treatment.CHOOSING;
    }
    return options.measuring() ? Treatment.GUARDED : Treatment.UNTOUCHED;
  }

  /**
   * A plain object has no class of its own to exclude, so a block on one is excluded with the class
   * that contains the block.
   */
  private boolean isExcludedPlainLock(Locked lock) {
    return lock.type().equals("java/lang/Object")
        && options.scope().excludes(outline.name().replace('/', '.'));
  }

  /** Outside {@code java.*}, a loader may have its own class by the name of one of the JDK's. */
  private boolean isAlwaysJvm(Locked lock) {
    String literal = lock.literal();
    if (literal != null) {
      return options.storage() == Storage.FIELDS || JdkClasses.isInJavaPackage(literal);
    }
    String type = lock.type();
    return (JdkClasses.isInJavaPackage(type) || type.startsWith("["))
        && weaver.eligibility().isAlwaysJvm(type);
  }

  @Override
  public Conversion conversion(MethodOutline method) {
    if (attached) {
      return method.isSynchronized() && method.codeSize() > 0 ? Conversion.REPORT : Conversion.KEEP;
    }
    if (earlier != null) {
      // The record decides, since another agent may have taken the class file's modifiers from
      // reflection.
      return earlier.converted().contains(method.signature()) ? Conversion.MUST : Conversion.KEEP;
    }
    if (prediction == null || !method.isSynchronized() || method.codeSize() == 0) {
      return Conversion.KEEP;
    }
    boolean worthIt =
        options.measuring()
            || (method.isStatic()
                ? prediction.takesOverClassLock()
                : prediction.takesOverInstances());
    return worthIt ? Conversion.TRY : Conversion.KEEP;
  }

  @Override
  public int newSite(String method, int line, Locked lock, int wanted) {
    String type = lock.type();
    if (prediction != null) {
      prediction.noteLocked(type);
    }
    if (hidden) {
      Sites.noteHiddenSite();
    }
    String operand = lock.literal() != null ? Site.CLASS_LITERAL : type.replace('/', '.');
    return Sites.register(
        loader,
        new Site(outline.name().replace('/', '.'), method, line, operand, lock.field(), true),
        wanted);
  }

  @Override
  public boolean isJdk() {
    return false;
  }

  @Override
  public boolean isMeasuring() {
    return options.measuring();
  }

  @Override
  public boolean resetsClones() {
    return options.injectsFields();
  }

  @Override
  public boolean addsFields() {
    return earlier != null
        ? earlier.facts().has(Trait.LOCK_FIELDS)
        : prediction != null && prediction.addsFields();
  }

  @Override
  public int constructorSite(int wanted) {
    if (earlier != null) {
      return earlier.constructorSite();
    }
    if (domain == null) {
      domain = Domain.ofNewFields();
      constructorSite = newSite("<init>", 0, Locked.ANYTHING, wanted);
      Sites.get(constructorSite).constructedDomain = domain;
    }
    return constructorSite;
  }

  /** What to remember of the class once it has been rewritten. */
  Draft draft(Rewritten result) {
    // A domain may have been made although no fields were added, if another thread changed the
    // prediction meanwhile.
    return result.addedFields()
        ? new Draft(outline, result, constructorSite, domain, null)
        : new Draft(outline, result, ClassEligibility.NO_SITE, null, null);
  }
}
