/*
 * An object's mode, as Modes.java describes it. ON_JVM stands for every mode that is not above
 * zero. LEAVING stands for any mode above TAKEN_OVER, in which threads poll to hand the object
 * back. The other three values say how a site holds the lock.
 */

mtype = { ON_JVM, LEAVING, TAKEN_OVER, JVM, ALGORITHM, NESTED };

#ifndef FIRST_MODE
#define FIRST_MODE ON_JVM
#endif

mtype mode = FIRST_MODE;

#define USES_ALGORITHM (mode != ON_JVM)
