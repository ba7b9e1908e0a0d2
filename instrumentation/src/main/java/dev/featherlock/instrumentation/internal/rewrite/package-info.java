/** Rewrites methods and classes. It takes a class file and returns another. */
@NullMarked
package dev.featherlock.instrumentation.internal.rewrite;

import org.jspecify.annotations.NullMarked;
