/** The only classes that the application's class path sees. */
@NullMarked
package dev.featherlock.agent.internal.launch;

import org.jspecify.annotations.NullMarked;
