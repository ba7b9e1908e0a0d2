/** The entry points that rewritten code calls while measuring, which join monitors and profiler. */
@NullMarked
package dev.featherlock.runtime.internal.probe;

import org.jspecify.annotations.NullMarked;
