/** Edits to methods and classes: bytes in, bytes out. */
@NullMarked
package dev.featherlock.instrumentation.internal.rewrite;

import org.jspecify.annotations.NullMarked;
