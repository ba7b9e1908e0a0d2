/** Starts the agent: defines the runtime in the boot loader, and connects the weaver to the JVM. */
@NullMarked
package dev.featherlock.agent.internal.startup;

import org.jspecify.annotations.NullMarked;
