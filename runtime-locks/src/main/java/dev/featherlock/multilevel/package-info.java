/** Locks for hierarchical data. */
@NullMarked
package dev.featherlock.multilevel;

import org.jspecify.annotations.NullMarked;
