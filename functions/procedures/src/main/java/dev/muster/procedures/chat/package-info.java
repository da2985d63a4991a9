/** Chat group sessions, in both roles: who may join which call, and the dialogs that keep them in it. */
@NullMarked
package dev.muster.procedures.chat;

import org.jspecify.annotations.NullMarked;
