/** Everything that the runtime assumes of HotSpot and of the JDK's internals. */
@NullMarked
package dev.featherlock.runtime.internal.vm;

import org.jspecify.annotations.NullMarked;
