/** Queues of blocked and waiting threads, kept apart from the objects. */
@NullMarked
package dev.featherlock.runtime.internal.parking;

import org.jspecify.annotations.NullMarked;
