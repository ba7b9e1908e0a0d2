/* An object's mode. PUT_OFF stands for every mode that is not above zero. */

mtype = { PUT_OFF, LEAVING, TAKEN_OVER, JVM, ALGORITHM, NESTED };

#ifndef FIRST_MODE
#define FIRST_MODE PUT_OFF
#endif

mtype mode = FIRST_MODE;

#define IS_ALGORITHMS (mode != PUT_OFF)
