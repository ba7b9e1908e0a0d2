package dev.featherlock.instrumentation.internal.weave;

import dev.featherlock.instrumentation.internal.classfile.ClassSource;
import dev.featherlock.runtime.internal.storage.WeakTable;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** What is known of one class loader's classes, by internal name. It goes away with the loader. */
final class LoaderRecords extends WeakTable.Node<ClassLoader> {
  final Map<String, ClassRecord> classes = new ConcurrentHashMap<>();

  final Drafts drafts = new Drafts();

  /** Set when the loader gets rewritten code, and cleared by whoever acts on that. */
  volatile boolean newlyRewritten;

  /**
   * For classes that are not loaded yet: true if a block locks them, so that they should get lock
   * fields, or false if they must get none.
   */
  final Map<String, Boolean> wantsFields = new ConcurrentHashMap<>();

  /** The parameter types of this loader's native methods. */
  final Set<String> nativeParameters = ConcurrentHashMap.newKeySet();

  /** Where its classes have come from, or may come from, by the path of a URL. */
  final Map<String, ClassSource> sources = new ConcurrentHashMap<>();

  volatile @Nullable ClassSource latestSource;

  LoaderRecords(ClassLoader loader) {
    super(loader);
  }
}
