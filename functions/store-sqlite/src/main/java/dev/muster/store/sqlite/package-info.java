/** The store of the single process: one SQLite file. */
@NullMarked
package dev.muster.store.sqlite;

import org.jspecify.annotations.NullMarked;
