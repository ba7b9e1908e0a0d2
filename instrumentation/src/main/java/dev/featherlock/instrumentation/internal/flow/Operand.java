package dev.featherlock.instrumentation.internal.flow;

import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.analysis.BasicValue;

/** A reference in a local variable or on the stack, as far as the dataflow pass knows it. */
public final class Operand extends BasicValue {
  /** Within one state, operands with the same identity are certainly the same object. */
  final Object identity;

  private final @Nullable Type literal;
  private final @Nullable String field;

  Operand(Type type, Object identity, @Nullable Type literal, @Nullable String field) {
    super(type);
    this.identity = identity;
    this.literal = literal;
    this.field = field;
  }

  /** The internal name of a type that the verifier guarantees, or an array's descriptor. */
  public String typeName() {
    return getType().getInternalName();
  }

  /** The field that this was read from on every path, as {@code owner.name}; or null. */
  public @Nullable String field() {
    return field;
  }

  /** The class that this is the literal of, or null if it may be anything else. */
  public @Nullable Type literal() {
    return literal;
  }
}
