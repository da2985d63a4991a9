/** Who a request is from: Digest for radios that connect directly, and service authorisation (TS 24.379 7.3). */
@NullMarked
package dev.muster.procedures.access;

import org.jspecify.annotations.NullMarked;
