package dev.featherlock.agent.internal.startup;

import dev.featherlock.instrumentation.internal.classfile.AddedText;
import dev.featherlock.instrumentation.internal.weave.LoadedConstants;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import jdk.internal.access.SharedSecrets;
import org.jspecify.annotations.Nullable;

/** The classes of the boot and platform loaders that the transformer has finished. */
final class ShownJdkClasses {
  static final LoadedConstants CONSTANTS =
      new LoadedConstants() {
        @Override
        protected int countOf(Class<?> type) {
          return SharedSecrets.getJavaLangAccess().getConstantPool(type).getSize();
        }

        @Override
        protected @Nullable String textOf(Class<?> type, int index) {
          try {
            return SharedSecrets.getJavaLangAccess().getConstantPool(type).getUTF8At(index);
          } catch (IllegalArgumentException noText) {
            return null;
          }
        }
      };

  /**
   * For each binary name, a constant that only the rewritten class has. It is empty if the loaded
   * class needs no such check.
   */
  private final Map<String, Optional<AddedText>> classes = new ConcurrentHashMap<>(2048);

  /** Notes a class that is being loaded, with the transformer's result. */
  void add(String internalName, byte[] original, byte @Nullable [] result) {
    classes.put(
        internalName.replace('/', '.'), Optional.ofNullable(AddedText.find(original, result)));
  }

  /** Notes a loaded class that has been retransformed, or needs no change. */
  void add(Class<?> type) {
    classes.put(type.getName(), Optional.empty());
  }

  /** Whether the loaded class was made from the transformer's result, or needs no change. */
  boolean contains(Class<?> type) {
    Optional<AddedText> added = classes.get(type.getName());
    return added != null && !CONSTANTS.isOriginal(type, added.orElse(null));
  }
}
