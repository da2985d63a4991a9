/** Records in the store, and the one loop that changes them. */
@NullMarked
package dev.muster.procedures.storage;

import org.jspecify.annotations.NullMarked;
