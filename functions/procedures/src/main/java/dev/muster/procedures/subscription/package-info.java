/**
 * The one subscription mechanism (RFC 6665). Subscriptions are stored inside the record that they watch, so a change and
 * the NOTIFY that it makes owed are one write, and a CSeq is always taken together with the state that it carries.
 */
@NullMarked
package dev.muster.procedures.subscription;

import org.jspecify.annotations.NullMarked;
