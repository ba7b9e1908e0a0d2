/** The meters' definitions, which the agent's own endpoint uses too. Not for applications. */
@NullMarked
package dev.featherlock.micrometer.internal;

import org.jspecify.annotations.NullMarked;
