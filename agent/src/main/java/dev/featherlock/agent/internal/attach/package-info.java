/** The side of {@code attach} and {@code detach} that runs in the measured JVM. */
@NullMarked
package dev.featherlock.agent.internal.attach;

import org.jspecify.annotations.NullMarked;
