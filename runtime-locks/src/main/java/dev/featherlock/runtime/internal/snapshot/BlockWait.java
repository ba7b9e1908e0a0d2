package dev.featherlock.runtime.internal.snapshot;

import org.jspecify.annotations.Nullable;

/**
 * A wait that has ended, at a synchronized block of the JDK.
 *
 * @param site the block's number
 * @param type the class of the locked object
 * @param stack null if too many waits had one already
 */
public record BlockWait(int site, Class<?> type, long nanos, @Nullable Throwable stack) {}
