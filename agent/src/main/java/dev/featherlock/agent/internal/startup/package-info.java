/** Wiring: the runtime into the boot loader, and the weaver into the JVM. */
@NullMarked
package dev.featherlock.agent.internal.startup;

import org.jspecify.annotations.NullMarked;
