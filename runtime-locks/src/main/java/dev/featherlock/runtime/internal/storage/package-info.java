/** Where an object's lock state lives, and how a locking site finds it. */
@NullMarked
package dev.featherlock.runtime.internal.storage;

import org.jspecify.annotations.NullMarked;
