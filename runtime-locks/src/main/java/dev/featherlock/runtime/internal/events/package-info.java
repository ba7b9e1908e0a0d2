/** How the locks report what they do, without knowing who listens. */
@NullMarked
package dev.featherlock.runtime.internal.events;

import org.jspecify.annotations.NullMarked;
