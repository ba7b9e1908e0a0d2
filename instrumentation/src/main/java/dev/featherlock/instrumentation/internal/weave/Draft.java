package dev.featherlock.instrumentation.internal.weave;

import dev.featherlock.instrumentation.internal.classfile.ClassOutline;
import dev.featherlock.instrumentation.internal.rewrite.Rewritten;
import dev.featherlock.runtime.internal.storage.Domain;
import org.jspecify.annotations.Nullable;

/**
 * What was done to one class file of the application. It enters the record of rewritten classes
 * only if the JVM defines the class from it. It does not refer to the loader.
 *
 * @param constructorSite as in {@link ClassRecord}, like the domain
 * @param failure why the class could not be rewritten at all, or null
 */
record Draft(
    ClassOutline outline,
    Rewritten result,
    int constructorSite,
    @Nullable Domain domain,
    @Nullable Throwable failure) {}
