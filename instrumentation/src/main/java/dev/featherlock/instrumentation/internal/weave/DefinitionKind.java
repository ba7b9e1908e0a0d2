package dev.featherlock.instrumentation.internal.weave;

/** Why a class file is passing by, which limits what can be done to it. */
public enum DefinitionKind {
  /** It is being loaded: it may gain fields, and its methods may lose their modifier. */
  LOAD,
  /** It is loaded already, and must keep the fields and modifiers that it has. */
  REDEFINITION,
  /**
   * It is being loaded by the rewriting of another class, so the rewriter may not be entered
   * deeply.
   */
  NESTED_LOAD,
  /** The agent has attached and may leave again, so it keeps its shape, loaded already or not. */
  ATTACHED,
  /** It is a hidden class, which has no name to be found by later. */
  HIDDEN;

  /** Whether the class is new, whatever is known of other class files by its name. */
  public boolean isLoad() {
    return this == LOAD || this == NESTED_LOAD;
  }
}
