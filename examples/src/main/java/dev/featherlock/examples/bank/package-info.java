/** A bank guarded by multi-level locks. */
@NullMarked
package dev.featherlock.examples.bank;

import org.jspecify.annotations.NullMarked;
