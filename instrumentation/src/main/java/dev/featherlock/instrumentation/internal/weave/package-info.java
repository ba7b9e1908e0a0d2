/** What to do with each class of a running JVM, and what was done. */
@NullMarked
package dev.featherlock.instrumentation.internal.weave;

import org.jspecify.annotations.NullMarked;
