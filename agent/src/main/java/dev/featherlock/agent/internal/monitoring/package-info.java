/** The metrics endpoint. */
@NullMarked
package dev.featherlock.agent.internal.monitoring;

import org.jspecify.annotations.NullMarked;
