package dev.featherlock.instrumentation.internal.weave;

import dev.featherlock.instrumentation.internal.cache.Packet;
import dev.featherlock.instrumentation.internal.cache.RewriteCache;
import dev.featherlock.instrumentation.internal.classfile.ClassOutline;
import dev.featherlock.instrumentation.internal.classfile.MethodOutline;
import dev.featherlock.instrumentation.internal.rewrite.ClassRewriter;
import dev.featherlock.instrumentation.internal.rewrite.Locked;
import dev.featherlock.instrumentation.internal.rewrite.RewriteContext;
import dev.featherlock.instrumentation.internal.rewrite.Rewritten;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Records the questions that the rewriter asks its {@link RewriteContext}, the plan, about one
 * class, and the answers.
 *
 * <p>The rewriter's output depends on nothing but the class file and those answers. So a later
 * launch puts the same questions to its own plan, and if all the answers are the same it has the
 * output without rewriting. Asking also repeats the side effects, such as registering the sites.
 */
@SuppressWarnings("EnumOrdinal") // Only the build that recorded the answers reads them.
final class RecordedAnswers implements RewriteContext {
  private static final int END = 0;
  private static final int TREATMENT = 1;
  private static final int CONVERSION = 2;
  private static final int SITE = 3;
  private static final int ADDS_FIELDS = 4;
  private static final int CONSTRUCTOR_SITE = 5;

  private final RewriteContext plan;
  private final List<MethodOutline> methods;
  private final Packet record = new Packet();
  private boolean faithful = true;
  private int sites;

  private RecordedAnswers(RewriteContext plan, List<MethodOutline> methods) {
    this.plan = plan;
    this.methods = methods;
  }

  /** As {@link ClassRewriter#rewrite}, but from the cache if that has the result. */
  static Rewritten rewrite(
      RewriteCache cache,
      byte[] classFile,
      ClassOutline outline,
      List<MethodOutline> methods,
      RewriteContext plan) {
    StringBuilder subject = new StringBuilder(plan.isJdk() ? "JDK" : "application");
    for (MethodOutline method : methods) {
      subject.append(' ').append(method.signature());
    }
    byte[] kept = cache.find(subject.toString(), classFile);
    Rewritten result = kept == null ? null : replay(new Packet(kept), methods, plan);
    if (result == null) {
      Initialisers.runForRewriter();
      RecordedAnswers answers = new RecordedAnswers(plan, methods);
      result = ClassRewriter.rewrite(classFile, outline, methods, answers);
      // A class with a method that fell back is not cached. That is rare, and the reason must be
      // reported at each launch.
      if (answers.faithful && result.error() == null && result.fallbacks().isEmpty()) {
        cache.keep(subject.toString(), classFile, answers.finish(result), answers.sites);
      }
    }
    return result;
  }

  /**
   * Asks the recorded questions again. Returns the cached result, or null if any answer differs.
   */
  private static @Nullable Rewritten replay(
      Packet kept, List<MethodOutline> methods, RewriteContext plan) {
    for (int question; (question = kept.getInt()) != END; ) {
      int then = kept.getInt();
      int now =
          switch (question) {
            case TREATMENT -> plan.treatment(readLocked(kept)).ordinal();
            case CONVERSION -> plan.conversion(methods.get(kept.getInt())).ordinal();
            case SITE -> plan.newSite(kept.getText(), kept.getInt(), readLocked(kept), then);
            case ADDS_FIELDS -> plan.addsFields() ? 1 : 0;
            default -> plan.constructorSite(then);
          };
      if (now != then) {
        return null;
      }
    }
    byte[] classFile = kept.getBytes();
    boolean addedFields = kept.getInt() != 0;
    Set<String> converted = new HashSet<>();
    while (kept.hasMore()) {
      converted.add(kept.getText());
    }
    return new Rewritten(classFile, converted, addedFields, Map.of(), null);
  }

  private byte[] finish(Rewritten result) {
    record.put(END).put(result.classFile()).put(result.addedFields() ? 1 : 0);
    for (String signature : result.converted()) {
      record.put(signature);
    }
    return record.toBytes();
  }

  @Override
  public Treatment treatment(Locked lock) {
    Treatment answer = plan.treatment(lock);
    // For a JDK class the answer depends only on the JDK, and each JDK has its own cache file.
    if (!plan.isJdk()) {
      record.put(TREATMENT).put(answer.ordinal());
      write(lock);
    }
    return answer;
  }

  @Override
  public Conversion conversion(MethodOutline method) {
    Conversion answer = plan.conversion(method);
    int index = 0;
    while (!methods.get(index).signature().equals(method.signature())) {
      index++;
    }
    record.put(CONVERSION).put(answer.ordinal()).put(index);
    return answer;
  }

  @Override
  public int newSite(String method, int line, Locked lock, int wanted) {
    int number = plan.newSite(method, line, lock, wanted);
    sites = Math.max(sites, number + 1);
    record.put(SITE).put(number).put(method).put(line);
    write(lock);
    return number;
  }

  @Override
  public boolean addsFields() {
    boolean answer = plan.addsFields();
    record.put(ADDS_FIELDS).put(answer ? 1 : 0);
    return answer;
  }

  @Override
  public int constructorSite(int wanted) {
    int number = plan.constructorSite(wanted);
    sites = Math.max(sites, number + 1);
    record.put(CONSTRUCTOR_SITE).put(number);
    return number;
  }

  @Override
  public boolean isJdk() {
    return plan.isJdk();
  }

  @Override
  public boolean isMeasuring() {
    return plan.isMeasuring();
  }

  @Override
  public boolean resetsClones() {
    return plan.resetsClones();
  }

  private void write(Locked lock) {
    faithful &= Packet.isFaithful(lock.type() + lock.literal() + lock.field());
    record.put(lock.type()).put(lock.literal()).put(lock.field());
  }

  private static Locked readLocked(Packet kept) {
    return new Locked(kept.getText(), kept.getTextOrNull(), kept.getTextOrNull());
  }
}
