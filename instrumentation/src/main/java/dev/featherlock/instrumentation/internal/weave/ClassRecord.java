package dev.featherlock.instrumentation.internal.weave;

import dev.featherlock.instrumentation.internal.eligibility.ClassFacts;
import dev.featherlock.runtime.internal.storage.Domain;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What is remembered of an application class once it has been defined.
 *
 * @param superName an internal name, as are those of the interfaces
 * @param converted the signatures of the methods that are no longer {@code synchronized}
 * @param constructorSite the number of the site that its constructors share, or a negative one
 * @param domain the domain of the class and its subclasses, if it was given lock fields
 */
record ClassRecord(
    ClassFacts facts,
    @Nullable String superName,
    List<String> interfaces,
    Set<String> converted,
    int constructorSite,
    @Nullable Domain domain) {}
