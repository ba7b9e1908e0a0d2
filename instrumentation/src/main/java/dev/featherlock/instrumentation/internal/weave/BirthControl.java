package dev.featherlock.instrumentation.internal.weave;

import dev.featherlock.runtime.internal.config.OwnershipPolicy;
import dev.featherlock.runtime.internal.storage.Births;
import dev.featherlock.runtime.internal.storage.Sites;
import dev.featherlock.runtime.internal.storage.WeakTable;
import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Bars the {@link Births} of every superclass of a class whose instances must keep the JVM's
 * monitor, since they run those superclasses' constructors too.
 *
 * <p>The JVM shows a class to the agent before its superclasses, and defines it after them. So by
 * the time that it can have an instance, each of them has passed through here. This goes by names,
 * in all loaders: which loader will supply a superclass is not known, and a needless bar costs only
 * speed.
 */
final class BirthControl {
  private final WeakTable<ClassLoader, LoaderRecords> loaders;

  /** The internal names of classes that have such a subclass, or that native code is given. */
  private final Set<String> barred = new HashSet<>();

  BirthControl(WeakTable<ClassLoader, LoaderRecords> loaders) {
    this.loaders = loaders;
  }

  /** Follows the recording of a class, which may itself be one that stays with the JVM. */
  synchronized void recorded(String name, ClassRecord record, boolean staysWithJvm) {
    if (staysWithJvm || barred.contains(name)) {
      bar(record);
    }
  }

  /** Bars the births of all classes of this name, now or when they come, and of those above. */
  synchronized void bar(@Nullable String name) {
    if (name == null || name.startsWith("java/") || !barred.add(name)) {
      return;
    }
    for (LoaderRecords records : loaders.nodes()) {
      ClassRecord record = records.classes.get(name);
      // The site numbers of an unloaded loader may have gone to another.
      if (record != null && !records.refersTo(null)) {
        bar(record);
      }
    }
  }

  private void bar(ClassRecord record) {
    if (record.birthSite() != OwnershipPolicy.NO_SITE) {
      Sites.barBirths(record.birthSite());
    }
    bar(record.superName());
  }
}
