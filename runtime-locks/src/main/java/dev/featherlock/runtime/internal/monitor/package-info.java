/** What rewritten code calls: Java's monitor, made of an algorithm and the JVM's own monitor. */
@NullMarked
package dev.featherlock.runtime.internal.monitor;

import org.jspecify.annotations.NullMarked;
