package dev.featherlock.runtime.internal.snapshot;

import dev.featherlock.runtime.internal.snapshot.SiteCounts.Location;

/**
 * A stack that stands for some of the blocked time of one place and label.
 *
 * @param ofHolder whether it is the stack of a thread that held the lock, or of one that waited
 * @param stack a {@code Throwable}, whose frames are looked up later, or the frames themselves
 */
public record Sample(String label, Location location, boolean ofHolder, long nanos, Object stack) {}
