/** The functions: the rules of TS 24.379 over a store. Clause numbers are that specification's unless they say. */
@NullMarked
package dev.muster.procedures;

import org.jspecify.annotations.NullMarked;
