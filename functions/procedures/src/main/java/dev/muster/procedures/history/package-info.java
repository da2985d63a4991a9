/** Who changed which affiliation, when and how, and why one was refused. */
@NullMarked
package dev.muster.procedures.history;

import org.jspecify.annotations.NullMarked;
