/** The dataflow pass that proves locking structured. */
@NullMarked
package dev.featherlock.instrumentation.internal.flow;

import org.jspecify.annotations.NullMarked;
