package dev.featherlock.agent.internal.startup;

import dev.featherlock.instrumentation.internal.weave.ConstantCounts;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import jdk.internal.access.SharedSecrets;
import org.jspecify.annotations.Nullable;

/** The classes of the boot and platform loaders that the transformer has finished. */
final class ShownJdkClasses {
  static final ConstantCounts CONSTANTS =
      new ConstantCounts() {
        @Override
        protected int of(Class<?> type) {
          return SharedSecrets.getJavaLangAccess().getConstantPool(type).getSize();
        }
      };

  /** By binary name, what is needed to check that the class was made from the result. */
  private final Map<String, Integer> originalCounts = new ConcurrentHashMap<>(2048);

  /** Notes a class that is being loaded, with the transformer's result. */
  void add(String internalName, byte[] original, byte @Nullable [] result) {
    originalCounts.put(internalName.replace('/', '.'), ConstantCounts.ifChanged(original, result));
  }

  /** Notes a loaded class that has been retransformed, or needs no change. */
  void add(Class<?> type) {
    originalCounts.put(type.getName(), ConstantCounts.UNCHANGED);
  }

  /** Whether this class is as the transformer would have it. */
  boolean contains(Class<?> type) {
    Integer originalCount = originalCounts.get(type.getName());
    return originalCount != null && !CONSTANTS.isOriginal(type, originalCount);
  }
}
