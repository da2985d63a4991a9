/** What the procedures share of SIP: intervals, dialogs, entity tags and refusals. */
@NullMarked
package dev.muster.procedures.sip;

import org.jspecify.annotations.NullMarked;
