/** What a dispatcher does to other users' affiliations: watch, recommend and order. */
@NullMarked
package dev.muster.procedures.dispatch;

import org.jspecify.annotations.NullMarked;
