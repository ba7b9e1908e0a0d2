/** Reading class files quickly, and without loading them. */
@NullMarked
package dev.featherlock.instrumentation.internal.classfile;

import org.jspecify.annotations.NullMarked;
