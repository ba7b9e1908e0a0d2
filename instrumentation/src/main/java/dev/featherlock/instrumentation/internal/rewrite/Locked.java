package dev.featherlock.instrumentation.internal.rewrite;

import dev.featherlock.instrumentation.internal.flow.Operand;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Type;

/**
 * What is known of a site's operand.
 *
 * @param type the internal name of a type that the verifier guarantees, or an array's descriptor
 * @param literal the internal name of the class that it is the literal of, or null
 * @param field the field that it was read from, as {@code owner.name} in the code, or null
 */
public record Locked(String type, @Nullable String literal, @Nullable String field) {
  /** An operand of which nothing is known. */
  public static final Locked ANYTHING = new Locked("java/lang/Object", null, null);

  static Locked of(@Nullable Operand operand) {
    if (operand == null) {
      return ANYTHING;
    }
    Type literal = operand.literal();
    return new Locked(
        operand.typeName(), literal == null ? null : literal.getInternalName(), operand.field());
  }
}
